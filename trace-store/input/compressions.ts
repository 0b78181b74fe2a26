import type { Decompressor } from './decompression.ts';
import { startsWith } from './stage.ts';

/** Each is known by its first bytes, and loaded only when a file has them. */
export const COMPRESSIONS: { name: string; begins(head: Uint8Array): boolean; load(): Promise<Decompressor> }[] = [
  {
    name: 'gzip',
    begins: (head) => startsWith(head, [0x1f, 0x8b]),
    load: async () => new (await import('./gzip.ts')).GzipDecompressor(),
  },
  {
    name: 'zstd',
    // A frame, or one of the skippable frames that pzstd begins with.
    begins: (head) =>
      startsWith(head, [0x28, 0xb5, 0x2f, 0xfd]) || (head[0] >> 4 === 5 && startsWith(head, [0x2a, 0x4d, 0x18], 1)),
    load: async () => (await import('./zstd.ts')).ZstdDecompressor.create(),
  },
  {
    name: 'xz',
    begins: (head) => startsWith(head, [0xfd, 0x37, 0x7a, 0x58, 0x5a]),
    load: async () => (await import('./xz.ts')).XzDecompressor.create(),
  },
];
