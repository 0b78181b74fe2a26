import { formatBytes, type Purpose, Queries, readForCommand, TraceError } from '../trace-store/index.ts';
import { printable } from './terminal.ts';

const PROGRESS_EVERY_MS = 100;
export const CLEAR_LINE = '\r\u001b[K';

/**
 * Reads a trace to its end, with progress and warnings on standard error. Warnings and errors start with `prefix`.
 * A command that asks about a build passes `BuildQueries`, and the others start sooner without the diagnosis.
 */
export async function openForCommand(file: string, Kind = Queries, prefix = '', purpose?: Purpose): Promise<Queries> {
  const { stderr } = process;
  let shownAt = performance.now();
  const showProgress = (read: number, total: number | null) => {
    if (performance.now() - shownAt < PROGRESS_EVERY_MS) return;
    shownAt = performance.now();
    stderr.write(`${CLEAR_LINE}Reading: ${formatBytes(read)}${total ? ` of ${formatBytes(total)}` : ''}`);
  };
  let queries: Queries;
  try {
    queries = new Kind(await readForCommand(file, stderr.isTTY ? showProgress : undefined, purpose));
    queries.refresh();
  } catch (error) {
    throw error instanceof TraceError ? new TraceError(prefix + error.message) : error;
  } finally {
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
  }
  for (const { message } of queries.warnings) stderr.write(`warning: ${printable(prefix + message)}\n`);
  return queries;
}
