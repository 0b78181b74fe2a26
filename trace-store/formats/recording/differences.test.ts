import { expect, test } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { fromDifferences, toDifferences } from '../turbopack/differences.ts';
import { FRAME, FRAME_HEADER_BYTES, packedFrame, TRACE_PIECE_BYTES, unpacked } from './frames.ts';

const repacked = (bytes) => {
  const packed = packedFrame(FRAME.trace, bytes);
  const payload = packed.subarray(FRAME_HEADER_BYTES);
  return { size: packed.length, back: Buffer.from(packed[4] === FRAME.packed ? unpacked(payload).payload : payload) };
};

/** Totals of 1, 2, 3 and 4 on thread 5, and then span 9 is entered (2) or left (3). */
const aSwitch = (time, tag = 2) => [7, ...time, 5, 1, 2, 3, 4, tag, ...time, 9, 5];

test('a switch becomes its differences from the one before, and other bytes stay', () => {
  // The time goes from 127 to 130.
  const trace = Buffer.from([...aSwitch([127]), 0x41, 0xfe, ...aSwitch([0x82, 1], 3)]);
  const differences = [0xfe, 127, 5, 1, 2, 3, 4, 9, 0x41, 0xfd, 0xfe, 0xff, 3, 0, 0, 0, 0, 0, 0];
  expect([...toDifferences(trace)]).toEqual(differences);
  expect([...fromDifferences(Buffer.from(differences), trace.length)]).toEqual([...trace]);
  expect(fromDifferences(Buffer.from(differences), trace.length - 1)).toBeNull();
});

test('a trace of Next.js 16.3 comes back exactly, from a quarter of its size', () => {
  const trace = fixtureBytes('build-16.3');
  let size = 0;
  for (let at = 0; at < trace.length; at += TRACE_PIECE_BYTES) {
    const piece = trace.subarray(at, at + TRACE_PIECE_BYTES);
    const result = repacked(piece);
    expect(result.back.equals(piece), `at ${at}`).toBe(true);
    size += result.size;
  }
  expect(size).toBeLessThan(trace.length / 4);
});

test('so do numbers of any length, those with needless bytes, and switches that are cut', () => {
  const times = Array.from({ length: 10 }, (_, length) => Array(length).fill(0xff)).flatMap((start) =>
    [0, 1, 127].map((last) => [...start, last]),
  );
  const usual = Array(100).fill(aSwitch([0x80, 0x80, 1]));
  const trace = Buffer.from([...usual, ...times.map((time) => aSwitch(time))].flat());
  expect(toDifferences(trace)).not.toBeNull();
  for (let end = trace.length - 700; end <= trace.length; end++)
    expect(repacked(trace.subarray(0, end)).back.equals(trace.subarray(0, end)), `to ${end}`).toBe(true);
});
