// What kind of build a trace is of, how long it took, and its phases.

import { PHASE_OF_NEXT_SPAN, phasesOf } from '../../trace-store/formats/whole-build/phases.ts';
import type { BuildPhase, Explanation, PhaseName, RecordedBuild, TimeRange } from '../../trace-store/protocol/index.ts';
import { groupWordsOf } from '../../trace-store/queries/groups.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { changeSpans } from './findings/changes.ts';
import type { SpanReader } from './span-reader.ts';

export interface Outline {
  input: Explanation['input'];
  recorded: RecordedBuild | null;
  range: TimeRange;
  nextVersion: string | null;
  /** The one whose spans the trace has. */
  bundler: 'turbopack' | 'webpack' | null;
  isDev: boolean;
  phases: BuildPhase[];
}

const TURBOPACK_CATEGORY = /^(turbopack|turbo_tasks|next_)/;
const DEV_SPAN = /^(hot-reloader|start-dev-server|.* subscription|write endpoint to disk)$/;

function phasesOfNextTrace(spans: SpanReader, { from, to }: TimeRange): BuildPhase[] {
  const moved = (by: number) => (phase: BuildPhase) => ({ ...phase, from: phase.from + by, to: phase.to + by });
  const steps = spans
    .where(({ name }) => PHASE_OF_NEXT_SPAN.has(name))
    .map((at) => ({ name: PHASE_OF_NEXT_SPAN.get(spans.words(at).name) as PhaseName, ...spans.range(at) }));
  return phasesOf(steps.map(moved(-from)), to - from).map(moved(from));
}

function inputOf(format: string, recorded: RecordedBuild | null, hasBundler: boolean): Explanation['input'] {
  if (!recorded) return format === 'turbopack' || format === 'nextjs' ? format : 'other';
  // A project's two traces, read as one, have no processes.
  if (recorded.processes.length === 0) return 'nextjs';
  return recorded.phases.length > 0 || recorded.nextVersion !== null || hasBundler ? 'recording' : 'other';
}

export function outlineOf(snapshot: Snapshot, spans: SpanReader): Outline {
  const { traits, build } = snapshot.store;
  const recorded = build.describe();
  const groups = groupWordsOf(snapshot);
  const isWebpack = groups.some(({ name }) => name.startsWith('build-module'));
  const isTurbopack = groups.some(({ category }) => TURBOPACK_CATEGORY.test(category));
  const input = inputOf(traits.format, recorded, isWebpack || isTurbopack);
  const looksLikeDev = () => groups.some(({ name }) => DEV_SPAN.test(name)) || changeSpans(snapshot).length > 0;
  const isDev = recorded?.mode ? recorded.mode === 'dev' : looksLikeDev();
  const range = recorded?.wallUs
    ? { from: 0, to: recorded.wallUs }
    : { from: snapshot.firstTick / snapshot.ticksPerUs, to: snapshot.end(ROOT) };
  const told = recorded?.phases ?? (input === 'nextjs' && !isDev ? phasesOfNextTrace(spans, range) : []);
  const onePhase: BuildPhase[] = input === 'other' ? [] : [{ name: isDev ? 'serve' : 'compile', ...range }];
  const [versioned] = spans.named('next-build', 'hot-reloader');
  return {
    input,
    recorded,
    range,
    nextVersion: recorded?.nextVersion ?? (versioned ? spans.argument(versioned, 'version') : null),
    bundler: isWebpack ? 'webpack' : isTurbopack || input === 'turbopack' ? 'turbopack' : null,
    isDev,
    phases: told.length > 0 ? told : onePhase,
  };
}
