// Events that are well formed and make no sense, which a fuzzer of bytes seldom makes.
import { expect, test } from 'vitest';
import { FILE_HEADER, FRAME, frame, unpacked } from '../recording/frames.ts';
import { FrameSplitter } from '../recording/splitter.ts';
import { SAMPLES } from '../recording/testing/samples.ts';
import { readBuild } from './testing/read-build.ts';

const NUMBERS = [0, 1, 2, 10, 11, 0.5, 1e6, 1e15, -1];
const TEXT_KINDS = [FRAME.about, FRAME.events, FRAME.nextTrace, FRAME.end];

test('a recording opens, and is explained, whatever its numbers and the order of its frames', async () => {
  const frames = [];
  new FrameSplitter(0, (kind, payload) => {
    frames.push(kind === FRAME.packed ? unpacked(payload) : { kind, payload: Buffer.from(payload) });
  }).push(SAMPLES['whole build'].subarray(FILE_HEADER.length));
  let seed = 1;
  const random = (below) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const changed = ({ kind, payload }) => {
    const text = () =>
      payload.toString().replace(/(?<=[:,[])\d+/g, (old) => (random(8) ? old : NUMBERS[random(NUMBERS.length)]));
    return frame(kind, TEXT_KINDS.includes(kind) ? Buffer.from(text()) : payload);
  };
  for (let turn = 0; turn < 40; turn++) {
    const order = frames.map((usual, at) => (at === 0 || random(5) ? usual : frames[random(frames.length)]));
    const { summary, queries } = await readBuild(Buffer.concat([Buffer.from(FILE_HEADER), ...order.map(changed)]));
    expect(summary.cpuUs, `turn ${turn}`).toBeGreaterThanOrEqual(0);
    expect(queries.ask('explain', {}).causes).toBeInstanceOf(Array);
  }
}, 120_000);
