// What kind of build a trace is of, how long it took, and its phases.
import { PHASE_OF_NEXT_SPAN, phasesOf } from '../../trace-store/formats/whole-build/phases.ts';
import type { BuildPhase, PhaseName, RecordedBuild, TimeRange } from '../../trace-store/protocol/index.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { hullOf } from '../periods.ts';
import type { Build } from './build.ts';
import { changeSpans } from './findings/changes.ts';
import { DEV_SPAN, NEXT, TURBOPACK_CATEGORY, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

export interface Outline extends Pick<Build, 'input' | 'range' | 'nextVersion' | 'isDev' | 'phases' | 'exit'> {
  recorded: RecordedBuild | null;
  /** The bundler whose modules the trace has. */
  tracedBundler: 'turbopack' | 'webpack' | null;
}

function phasesOfNextTrace(spans: SpanReader, range: TimeRange): BuildPhase[] {
  const steps = spans
    .named([...PHASE_OF_NEXT_SPAN.keys()])
    .map((span) => ({ name: PHASE_OF_NEXT_SPAN.get(spans.words(span).name) as PhaseName, ...spans.range(span) }));
  // A step that never ended was never written, but the modules that webpack finished show that it was compiling.
  if (!steps.some(({ name }) => name === 'compile')) {
    const compiling = hullOf([...spans.named(WEBPACK.compilation), ...spans.named(WEBPACK.module)].map(spans.range));
    if (compiling) steps.push({ name: 'compile', ...compiling });
  }
  const moved = (by: number) => (phase: BuildPhase) => ({ ...phase, from: phase.from + by, to: phase.to + by });
  return phasesOf(steps.map(moved(-range.from)), range.to - range.from).map(moved(range.from));
}

function inputOf(format: string, recorded: RecordedBuild | null, hasBundler: boolean): Build['input'] {
  if (!recorded) return format === 'turbopack' || format === 'nextjs' ? format : 'other';
  // A project's two traces, read as one, have no processes.
  if (recorded.processes.length === 0) return 'nextjs';
  return recorded.phases.length > 0 || recorded.nextVersion !== null || hasBundler ? 'recording' : 'other';
}

export function outlineOf(snapshot: Snapshot, spans: SpanReader): Outline {
  const { traits, build } = snapshot.store;
  const recorded = build.describe();
  const isWebpack = spans.hasNamed(WEBPACK.module);
  const isTurbopack = spans.has(({ category }) => TURBOPACK_CATEGORY.test(category));
  const input = inputOf(traits.format, recorded, isWebpack || isTurbopack);
  const isDev = recorded?.mode ? recorded.mode === 'dev' : spans.hasNamed(DEV_SPAN) || changeSpans(snapshot).length > 0;
  const range = recorded?.wallUs
    ? { from: 0, to: recorded.wallUs }
    : { from: snapshot.firstTick / snapshot.ticksPerUs, to: snapshot.end(ROOT) };
  const known = recorded?.phases ?? (input === 'nextjs' && !isDev ? phasesOfNextTrace(spans, range) : []);
  const onePhase: BuildPhase[] = input === 'other' ? [] : [{ name: isDev ? 'serve' : 'compile', ...range }];
  const [versioned] = spans.named(NEXT.withVersion);
  return {
    input,
    recorded,
    range,
    exit: recorded?.exit ?? build.exit,
    nextVersion: recorded?.nextVersion ?? (versioned ? spans.argument(versioned, 'version') : null),
    tracedBundler:
      input === 'other' ? null : isWebpack ? 'webpack' : isTurbopack || input === 'turbopack' ? 'turbopack' : null,
    isDev,
    phases: known.length > 0 ? known : onePhase,
  };
}
