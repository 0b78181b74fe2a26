// How a build ended. A trace looks much the same whether or not its build came to an end, so this reads the signs.
import type { ExitStatus, Outcome, RecordedBuild } from '../../trace-store/protocol/index.ts';
import { isAtLeast } from './build.ts';
import type { Outline } from './outline.ts';
import { NEXT, NEXT_CATEGORY, TURBOPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

/** A shell or `timeout` reports a command that was stopped by these statuses: 128 plus SIGHUP, SIGINT or SIGTERM. */
const STOPPED_STATUSES = [124, 129, 130, 143];
const STOPPING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'];

const wasStopped = ({ status, signal }: ExitStatus): boolean =>
  STOPPING_SIGNALS.includes(signal ?? '') || STOPPED_STATUSES.includes(status ?? 0);

function outcomeInNextTrace(spans: SpanReader, { phases, nextVersion }: Outline): Outcome | null {
  // Next.js writes a span when it ends, so a build that never ended lacks its outermost one.
  const build = spans.named(NEXT.build).at(-1);
  if (build === undefined) return spans.has(({ category }) => category === NEXT_CATEGORY) ? 'unfinished' : null;
  if (spans.argument(build, 'failed') === 'true') return 'failed';
  if (spans.hasNamed(NEXT.closingSteps)) return 'succeeded';
  const onlyCompiles = spans.argument(build, 'buildMode')?.includes('compile');
  if (!onlyCompiles && !phases.some(({ name }) => name === 'prerender')) return 'unfinished';
  // Before 16.2 a failure has no tag. It shows only in the steps that never came.
  return isAtLeast(nextVersion, 16, 2) || !spans.hasNamed(NEXT.smallSteps) ? 'succeeded' : 'unfinished';
}

/** The exit of Next.js itself if that went wrong, since a pipe or a script can hide it. Otherwise the command's. */
export function decisiveExit({ exit, processes, nextProcess }: RecordedBuild): ExitStatus | null {
  const ofNext = nextProcess === null ? null : processes[nextProcess].exit;
  return exit?.status === 0 && ofNext && ofNext.status !== 0 ? ofNext : exit;
}

function outcomeOfRecording(recorded: RecordedBuild, spans: SpanReader, outline: Outline): Outcome | null {
  const { deaths, processes, nextProcess } = recorded;
  const exit = decisiveExit(recorded);
  if (!exit) return deaths.some(({ forMemory }) => forMemory) ? 'died' : 'unfinished';
  const hasNextDied = deaths.some(({ process }) => process === nextProcess);
  if (hasNextDied || (exit.status !== 0 && deaths.length > 0)) return 'died';
  // A dev server has no end of its own.
  if (outline.isDev) return null;
  if (exit.status !== 0) return wasStopped(exit) ? (recorded.code.finalStall ? 'hung' : 'unfinished') : 'failed';
  const isNextsExitKnown = nextProcess !== null && processes[nextProcess].exit !== null;
  if (isNextsExitKnown || nextProcess === null || processes[nextProcess].parent === null) return 'succeeded';
  return outcomeInNextTrace(spans, outline) ?? (outline.input === 'other' ? 'succeeded' : 'unfinished');
}

export function outcomeOf(spans: SpanReader, outline: Outline): Outcome | null {
  const { input, recorded, isDev, exit } = outline;
  if (recorded && recorded.processes.length > 0) return outcomeOfRecording(recorded, spans, outline);
  if (isDev) return null;
  if (exit) return exit.status === 0 ? 'succeeded' : wasStopped(exit) ? 'unfinished' : 'failed';
  if (input === 'nextjs') return outcomeInNextTrace(spans, outline);
  // Turbopack's own trace cannot tell how the rest of the build went, only whether compiling was cut short.
  return spans.named(TURBOPACK.wholeCompile).some((span) => !spans.hasEnded(span)) ? 'unfinished' : null;
}
