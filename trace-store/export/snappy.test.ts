import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { Kernel } from '../kernel/kernel.ts';
import { Snappy } from './snappy.ts';

const kernel = new Kernel();
const snappy = (...pieces) => Buffer.concat(pieces.reduce((all, piece) => all.add(piece), new Snappy(kernel)).finish());

test("any bytes come back from the Parquet reader's decompressor, and repeats shrink", () => {
  const run = fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.oneof(fc.constant(1), fc.nat(400)));
  const property = fc.property(fc.array(run, { maxLength: 6 }), (runs) => {
    const once = runs.flatMap(([bytes, times]) => Array(times).fill(bytes));
    const input = Buffer.concat([...once, ...once]);
    const output = Buffer.alloc(input.length);
    snappyUncompress(snappy(input.subarray(0, 100), input.subarray(100)), output);
    return output.equals(input);
  });
  fc.assert(property, { seed: 1, numRuns: 100, examples: [[[]]] });
  expect(snappy(Buffer.alloc(64_000)).length).toBeLessThan(3100);
});
