import { readSync } from 'node:fs';
import { MAX_PAYLOAD_BYTES } from '../trace-store/index.ts';

const NEWLINE = 0x0a;
/** Half a frame, which leaves room for lines to grow as they are rewritten. */
const buffer = Buffer.allocUnsafeSlow(MAX_PAYLOAD_BYTES / 2);

/** Passes on the whole lines of a file from `offset` on, and returns where they end. The buffer is used again. */
export function readLines(descriptor: number, offset: number, take: (lines: Buffer) => void): number {
  for (let at = offset; ; ) {
    const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, at));
    const whole = bytes.lastIndexOf(NEWLINE) + 1;
    if (whole > 0) take(bytes.subarray(0, whole));
    if (bytes.length < buffer.length) return at + whole;
    // A line that fills the buffer is passed over.
    at += whole || bytes.length;
  }
}
