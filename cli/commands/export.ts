import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  type ExportFormat,
  exportChunks,
  findTrace,
  formatBytes,
  Queries,
  rangeFromMilliseconds,
  TraceError,
  writeWhole,
} from '../../trace-store/index.ts';
import { CLEAR_LINE, openForCommand } from '../read.ts';
import { printable } from '../terminal.ts';

interface ExportOptions {
  format: ExportFormat;
  output: string;
  from?: number;
  to?: number;
}

const SIGNAL_STATUS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

async function* bytesOf(path: string, file: string, { format, from, to }: ExportOptions): AsyncGenerator<Uint8Array> {
  const { stderr } = process;
  const { snapshot } = await openForCommand(path, Queries, '', 'an export');
  const name = file === '-' ? 'Standard input' : basename(file);
  const range = rangeFromMilliseconds(snapshot, from, to);
  let shown = -1;
  try {
    for await (const { bytes, done } of exportChunks(snapshot, { format, range, name })) {
      const percent = Math.floor(done * 100);
      if (stderr.isTTY && percent > shown) stderr.write(`${CLEAR_LINE}Exporting: ${percent}%`);
      shown = percent;
      yield bytes;
    }
  } finally {
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
  }
}

/**
 * Turns a signal into a normal exit, which deletes the unfinished file. A handler cannot run during a long computation,
 * so it is added only with the first chunk, when the file is created.
 */
async function* exitingOnSignals(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unhandled = Object.entries(SIGNAL_STATUS);
  for await (const chunk of chunks) {
    for (const [signal, status] of unhandled.splice(0)) process.once(signal, () => process.exit(status));
    yield chunk;
  }
}

export async function exportTrace(path: string, options: ExportOptions): Promise<void> {
  const file = findTrace(path);
  const { output } = options;
  if (output === '-') {
    if (process.stdout.isTTY)
      throw new TraceError('An export cannot be shown in a terminal. Name a file with -o, or pipe it.');
    return pipeline(bytesOf(path, file, options), process.stdout, { end: false });
  }
  const bytes = await writeWhole(output, file, exitingOnSignals(bytesOf(path, file, options)));
  if (process.stderr.isTTY) process.stderr.write(`Wrote ${formatBytes(bytes)} to ${printable(output)}\n`);
}
