// Whether a trace was read whole. If not, any answer about it may blame the wrong thing, and has to say so.
import { formatBytes, type TraceWarning } from '../protocol/index.ts';
import type { Store } from '../store/store.ts';

/** After these warnings, all that the input holds still counts. To be safe, a kind that is not listed means a loss. */
const WARNINGS_WITHOUT_LOSS = new Set([
  'not-utf8',
  'text-limit',
  'argument-limit',
  'deep-stacks',
  'no-sample-times',
  'too-many-counters',
  // Any capture of a running program begins and ends in the middle of some events.
  'end-without-begin',
  'begin-without-end',
  // These are about what the traced program did, and not about how much of the input could be read.
  'killed',
  'no-trace',
  'no-spans',
]);

const isLoss = ({ kind }: TraceWarning): boolean => !WARNINGS_WITHOUT_LOSS.has(kind);

function amountRead({ bytesRead, bytesTotal }: NonNullable<Store['stoppedAt']>): string {
  if (bytesTotal === null) return `the first ${formatBytes(bytesRead)}`;
  if (bytesRead >= bytesTotal) return 'a part';
  const percent = Math.max(1, Math.floor((100 * bytesRead) / bytesTotal));
  return `the first ${percent}% (${formatBytes(bytesRead)} of ${formatBytes(bytesTotal)})`;
}

/**
 * Whole sentences that say why the input was not read whole and how much of it was, or null if nothing is missing.
 * `growing` means that it is still being read or written.
 */
export function whyPartial({ stoppedAt, warnings }: Store, growing = false): string | null {
  if (stoppedAt) {
    const reason = warnings.has('out-of-memory') ? 'Spanscope reached its memory limit' : 'loading was stopped';
    return `Only ${amountRead(stoppedAt)} of the trace was read, because ${reason}.`;
  }
  const losses = [...warnings.values()].filter(isLoss).map(({ message }) => message);
  if (losses.length > 0) return ['Part of the trace is missing.', ...losses].join(' ');
  return growing ? 'The trace is still being read or written, so this covers only what has arrived so far.' : null;
}
