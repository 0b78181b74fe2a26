// A piece of Turbopack's trace with its switches written as differences: see `kernel/assembly/turbopack-differences.ts`.
import { Kernel } from '../../kernel/kernel.ts';

/** Its own, since the recorder has no store. */
let kernel: Kernel | undefined;

/** The result is good until the next call. Null if it would have more than `limit` bytes. */
function converted(how: 'writeDifferences' | 'readDifferences', bytes: Uint8Array, limit: number): Buffer | null {
  kernel ??= new Kernel();
  const input = kernel.call.scratchAddress(bytes.length + kernel.call.differencesRoom(limit));
  const out = input + bytes.length;
  kernel.bytes.set(bytes, input);
  const length = kernel.call[how](input, bytes.length, out, limit);
  return length < 0 ? null : kernel.bytes.subarray(out, out + length);
}

/** Null if that is no shorter, as in the traces of Next.js 16.5, which has made such differences itself. */
export const toDifferences = (trace: Uint8Array): Buffer | null =>
  converted('writeDifferences', trace, trace.length - 1);

export const fromDifferences = (bytes: Uint8Array, limit: number): Buffer | null =>
  converted('readDifferences', bytes, limit);
