import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { snappy } from './snappy.ts';

test("any bytes come back from the Parquet reader's decompressor, and repeats shrink", () => {
  const run = fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.oneof(fc.constant(1), fc.nat(400)));
  const property = fc.property(fc.array(run, { maxLength: 6 }), (runs) => {
    const once = runs.flatMap(([bytes, times]) => Array(times).fill(bytes));
    const input = Buffer.concat([...once, ...once]);
    const output = Buffer.alloc(input.length);
    snappyUncompress(snappy(input), output);
    return output.equals(input);
  });
  fc.assert(property, { seed: 1, numRuns: 100, examples: [[[]]] });
  expect(snappy(Buffer.alloc(64_000)).length).toBeLessThan(3100);
});
