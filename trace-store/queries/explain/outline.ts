// What kind of build a trace is of, how long it took, and its phases.
import type { BuildPhase, Explanation, PhaseName, RecordedBuild, TimeRange } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { changeSpans } from '../findings/changes.ts';
import { groupWordsOf } from '../findings/groups.ts';
import type { SpanReader } from '../findings/span-reader.ts';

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

/** The spans of Next.js's JSON trace that begin a phase. */
const PHASE_OF_SPAN: Record<string, PhaseName> = {
  'load-next-config': 'config',
  'run-turbopack': 'compile',
  'run-turbopack-compiler': 'compile',
  'run-webpack': 'compile',
  'run-webpack-compiler': 'compile',
  'run-typescript': 'type check',
  'verify-typescript-setup': 'type check',
  'verify-and-lint': 'lint',
  'static-check': 'page data',
  'static-generation': 'prerender',
  'node-file-trace-build': 'file tracing',
};
/** Where two run at once, the time is the earlier one's in this list. */
const PRECEDENCE: PhaseName[] = ['config', 'compile', 'type check', 'lint', 'page data', 'prerender', 'file tracing'];

function phasesOfNextTrace(spans: SpanReader, { from, to }: TimeRange): BuildPhase[] {
  const found = spans
    .where(({ name }) => Object.hasOwn(PHASE_OF_SPAN, name))
    .map((at) => ({ name: PHASE_OF_SPAN[spans.words(at).name], ...spans.range(at) }))
    .sort((a, b) => PRECEDENCE.indexOf(a.name) - PRECEDENCE.indexOf(b.name));
  const times = [...new Set([from, to, ...found.flatMap((span) => [span.from, span.to])])].sort((a, b) => a - b);
  const phases: BuildPhase[] = [];
  times.slice(1).forEach((end, index) => {
    const start = times[index];
    const last = phases.at(-1);
    const between = found.some((span) => span.from >= end) ? (last?.name ?? 'start') : 'finish';
    const name = found.find((span) => span.from <= start && span.to >= end)?.name ?? between;
    if (last?.name === name) last.to = end;
    else phases.push({ name, from: start, to: end });
  });
  return phases;
}

export function outlineOf(snapshot: Snapshot, spans: SpanReader): Outline {
  const { traits, build } = snapshot.store;
  const recorded = build.describe();
  const has = (wanted: RegExp) => groupWordsOf(snapshot).some(({ name }) => wanted.test(name));
  const isWebpack = has(/^build-module/);
  const isTurbopack = groupWordsOf(snapshot).some(({ category }) =>
    /^(turbopack|turbo_tasks|next_[a-z_]+)/.test(category),
  );
  const format = traits.format === 'turbopack' || traits.format === 'nextjs' ? traits.format : 'other';
  const isRecording = recorded !== null && recorded.processes.length > 0;
  const isOfNext = recorded !== null && (recorded.phases.length > 0 || recorded.nextVersion !== null || isTurbopack);
  const input =
    isRecording && isOfNext ? 'recording' : isRecording ? 'other' : recorded?.phases.length ? 'nextjs' : format;

  const traced = { from: snapshot.firstTick / snapshot.ticksPerUs, to: snapshot.end(ROOT) };
  const known = recorded?.phases ?? [];
  const range =
    known.length > 0
      ? { from: known[0].from, to: known[known.length - 1].to }
      : isRecording
        ? { from: 0, to: recorded.wallUs }
        : traced;
  const isDev = recorded?.mode
    ? recorded.mode === 'dev'
    : has(/^(hot-reloader|start-dev-server|.* subscription|write endpoint to disk)$/) ||
      changeSpans(snapshot).length > 0;
  const whole: BuildPhase[] = [{ name: isDev ? 'serve' : 'compile', ...range }];
  const [versioned] = spans.named('next-build', 'hot-reloader');
  return {
    input,
    recorded,
    range,
    nextVersion: recorded?.nextVersion ?? (versioned ? spans.argument(versioned, 'version') : null),
    bundler: isWebpack ? 'webpack' : isTurbopack || input === 'turbopack' ? 'turbopack' : null,
    isDev,
    phases:
      input === 'other'
        ? []
        : known.length > 0
          ? known
          : input === 'nextjs' && !isDev
            ? phasesOfNextTrace(spans, range)
            : whole,
  };
}
