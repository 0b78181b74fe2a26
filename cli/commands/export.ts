import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  type ExportFormat,
  exportChunks,
  findTrace,
  formatBytes,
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
  const { snapshot } = await openForCommand(path);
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

export async function exportTrace(path: string, options: ExportOptions): Promise<void> {
  const file = findTrace(path);
  const { output } = options;
  if (output === '-') {
    if (process.stdout.isTTY) throw new TraceError('An export is not for a terminal. Name a file with -o, or pipe it.');
    return pipeline(bytesOf(path, file, options), process.stdout, { end: false });
  }
  // Exiting, unlike dying of the signal, takes the unfinished file away.
  for (const [signal, status] of Object.entries(SIGNAL_STATUS)) process.once(signal, () => process.exit(status));
  const bytes = await writeWhole(output, file, bytesOf(path, file, options));
  if (process.stderr.isTTY) process.stderr.write(`Wrote ${formatBytes(bytes)} to ${printable(output)}\n`);
}
