import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { answersOf, read, summaryOf, warningsOf } from '../formats/testing/read.ts';
import { fortySpans } from '../formats/testing/samples.ts';
import { seeded } from '../testing/traces.ts';
import { DecompressionStage } from './decompression.ts';
import { GzipDecompressor } from './gzip.ts';
import { XzDecompressor } from './xz.ts';
import { ZstdDecompressor } from './zstd.ts';

const plain = fortySpans('bin');
const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes.at(at) ^ 0xff, bytes.length + at, bytes.length + at + 1);

/** What comes out of a decompressor, and the kinds of its warnings. */
async function expand(decompressor, ...pieces) {
  const output = [];
  const warnings = new Set();
  const next = { write: async (bytes) => void output.push(Buffer.from(bytes)), end() {}, close() {} };
  const builder = { warn: ({ kind }) => warnings.add(kind), withdrawWarning: (kind) => warnings.delete(kind) };
  const stage = new DecompressionStage('test', decompressor, next, builder);
  await stage.write(Buffer.concat(pieces));
  await stage.end();
  stage.close();
  return { bytes: Buffer.concat(output), warnings: [...warnings] };
}

describe.each([
  ['gzip', gzipSync(plain), () => new GzipDecompressor()],
  ['zstd', fortySpans('zst'), ZstdDecompressor.create],
  ['xz', fortySpans('xz'), XzDecompressor.create],
])('%s', (_, packed, create) => {
  test('is recognised by content, also inside another compression', async () => {
    const expected = answersOf(await read(plain));
    expect(answersOf(await read(packed))).toEqual(expected);
    expect(answersOf(await read(gzipSync(packed)))).toEqual(expected);
  });

  test('may have several members', async () => {
    expect(await expand(await create(), packed, packed, packed)).toEqual({
      bytes: Buffer.concat([plain, plain, plain]),
      warnings: [],
    });
  });

  test.each([
    ['a missing tail', packed.subarray(0, -3), /cut/],
    ['a corrupt tail', flipped(packed, -2), /checksum|corrupt/],
    ['other bytes after it', Buffer.concat([packed, Buffer.from('and then a line from some log')]), /corrupt/],
  ])('loses nothing to %s', async (_, damaged, kind) => {
    expect(await expand(await create(), damaged)).toEqual({ bytes: plain, warnings: [expect.stringMatching(kind)] });
  });

  test('is refused if it is cut before any content', async () => {
    await expect(read(packed.subarray(0, 10))).rejects.toThrow(/cut off before any of its content/);
  });
});

test('gzip keeps every byte before damage in the middle of a member', async () => {
  const content = Buffer.from(Array.from({ length: 300_000 }, (_, index) => (index * 7919) % 100_003).join());
  const unfinished = deflateRawSync(content, { finishFlush: constants.Z_FULL_FLUSH });
  const { bytes, warnings } = await expand(
    new GzipDecompressor(),
    gzipSync('').subarray(0, 10),
    unfinished,
    Buffer.alloc(99, 0xff),
  );
  expect([bytes.equals(content), warnings]).toEqual([true, ['compression-corrupt']]);
});

describe('gzip that comes in large writes, and is inflated ahead of its reader', () => {
  const random = seeded(1);
  const content = Buffer.alloc(14e6).map(() => random(4));
  const packed = gzipSync(content, { level: 1 });

  async function feed(bytes, write) {
    const warnings = [];
    const next = { write, flush() {}, close() {} };
    const builder = { warn: ({ kind }) => warnings.push(kind), withdrawWarning() {} };
    const stage = new DecompressionStage('gzip', new GzipDecompressor(), next, builder);
    const lent = Buffer.alloc(1 << 19);
    for (let at = 0; at < bytes.length; at += lent.length) {
      await stage.write(lent.subarray(0, bytes.copy(lent, 0, at))).catch((error) => warnings.push(error.message));
    }
    await stage.flush();
    stage.close();
    return warnings;
  }

  test('has all been passed on after a flush, with the damage that follows it', async () => {
    const output = [];
    const warnings = await feed(
      Buffer.concat([packed, Buffer.from('junk')]),
      async (bytes) => void output.push(Buffer.from(bytes)),
    );
    expect([Buffer.concat(output).equals(content), warnings]).toEqual([true, ['compression-corrupt']]);
  });

  test('passes on nothing more once its reader has thrown', async () => {
    let writes = 0;
    const warnings = await feed(packed, async () => {
      if (++writes === 3) throw new Error('stopped');
    });
    expect([writes, warnings]).toEqual([3, ['stopped']]);
  });
});

test("gzip's optional header fields and padding are passed over", async () => {
  const header = Buffer.from('\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0xxname\0comment\0cc', 'latin1');
  const file = Buffer.concat([header, gzipSync(plain).subarray(10), Buffer.alloc(512)]);
  const store = await read(file, [11, 13, 16, 21, 28], 'flush');
  expect([summaryOf(store).spans, warningsOf(store)]).toEqual([40, []]);
});

test('a zstd window that would take gigabytes is refused before anything is allocated', async () => {
  const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0]);
  await expect(read(frame)).rejects.toThrow(/window above 128 MiB/);
});

test('compression inside itself has an end', async () => {
  await expect(read([1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), plain))).rejects.toThrow(/more than 4 times/);
});
