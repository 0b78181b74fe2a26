import { turbopackSample } from '../../turbopack/testing/samples.ts';
import { doubles, FILE_HEADER, FRAME, frame, json } from '../frames.ts';

const RECORDING = Buffer.concat([
  Buffer.from(FILE_HEADER),
  frame(FRAME.about, json({ command: ['next', 'build'] })),
  frame(FRAME.run, doubles(0)),
  frame(FRAME.trace, turbopackSample(1).subarray(0, 300)),
  frame(FRAME.sample, doubles(1200, 3e9, 4)),
  frame(FRAME.trace, turbopackSample(1).subarray(300)),
  frame(FRAME.run, doubles(5000)),
  frame(FRAME.trace, turbopackSample(1)),
  frame(FRAME.end, json({ status: 0, signal: null })),
]);

export const SAMPLES = { recording: RECORDING };
