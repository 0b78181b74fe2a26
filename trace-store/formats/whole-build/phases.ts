// Turns the times for which Next.js's steps were open, which overlap and leave gaps, into one row of phases.
import type { BuildPhase, PhaseName } from '../../protocol/whole-build.ts';

/** The spans of Next.js 14 to 16 that make a phase. */
export const PHASE_OF_NEXT_SPAN = new Map<string, PhaseName>([
  ['load-next-config', 'config'],
  ['load-custom-routes', 'config'],
  ['run-turbopack', 'compile'],
  ['run-turbopack-compiler', 'compile'],
  ['run-webpack', 'compile'],
  ['run-webpack-compiler', 'compile'],
  ['after-production-compile', 'after compile'],
  ['run-typescript', 'type check'],
  ['verify-typescript-setup', 'type check'],
  ['verify-and-lint', 'lint'],
  ['static-check', 'page data'],
  ['static-generation', 'prerender'],
  ['next-export', 'prerender'],
  ['collect-build-traces', 'file tracing'],
  ['node-file-trace-build', 'file tracing'],
]);

/** When this span of Next.js ends, `next dev` is ready. */
export const DEV_START_SPAN = 'start-dev-server';

/** Where steps overlap, the first of these names the time. File tracing goes on beside the others. */
export const PHASE_PRECEDENCE: PhaseName[] = [
  'prerender',
  'page data',
  'after compile',
  'compile',
  'type check',
  'lint',
  'serve',
  'config',
  'file tracing',
];
/** A shorter phase, and a shorter gap between two, go to the phase before. */
const SHORTEST_PHASE_US = 20_000;

/** A step that is still open has an infinite `to`. */
export function phasesOf(steps: readonly BuildPhase[], wallUs: number): BuildPhase[] {
  const edges = steps
    .flatMap(({ name, from, to }) => [
      { at: Math.min(from, wallUs), name, change: 1 },
      { at: Math.min(Math.max(from, to), wallUs), name, change: -1 },
    ])
    .sort((a, b) => a.at - b.at);
  if (edges.length === 0) return [];
  const open = new Map<PhaseName, number>();
  const phases: BuildPhase[] = [];
  let hasPrerendered = false;
  let hasBegun = false;
  let from = 0;
  const runTo = (to: number, isLastGap: boolean) => {
    if (to <= from) return;
    const last = phases[phases.length - 1];
    const gap = !hasBegun ? 'start' : isLastGap || hasPrerendered ? 'finish' : (last?.name ?? 'start');
    const name = PHASE_PRECEDENCE.find((name) => (open.get(name) ?? 0) > 0) ?? gap;
    hasBegun ||= name !== 'start' && name !== 'config';
    hasPrerendered ||= name === 'prerender';
    if (last?.name === name) last.to = to;
    else phases.push({ name, from, to });
    from = to;
  };
  for (const { at, name, change } of edges) {
    runTo(at, false);
    open.set(name, (open.get(name) ?? 0) + change);
  }
  runTo(wallUs, true);
  return withoutSlivers(phases);
}

function withoutSlivers(phases: BuildPhase[]): BuildPhase[] {
  const kept: BuildPhase[] = [];
  for (const phase of phases) {
    const last = kept[kept.length - 1];
    if (last && (last.name === phase.name || phase.to - phase.from < SHORTEST_PHASE_US)) last.to = phase.to;
    else kept.push(phase);
  }
  return kept;
}
