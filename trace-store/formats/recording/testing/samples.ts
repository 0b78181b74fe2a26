import { turbopackSample } from '../../turbopack/testing/samples.ts';
import { end, events, look, nextTrace, wholeRecording } from '../../whole-build/testing/paper-recording.ts';
import { doubles, FILE_HEADER, FRAME, frame, json, packedFrame } from '../frames.ts';

const RECORDING = Buffer.concat([
  Buffer.from(FILE_HEADER),
  frame(FRAME.about, json({ command: ['next', 'build'] })),
  frame(FRAME.run, doubles(0)),
  frame(FRAME.trace, turbopackSample(1).subarray(0, 300)),
  frame(FRAME.sample, doubles(1200, 3e9, 4)),
  frame(FRAME.trace, turbopackSample(1).subarray(300)),
  frame(FRAME.run, doubles(5000)),
  packedFrame(FRAME.trace, turbopackSample(1)),
  frame(FRAME.run, doubles(9000)),
  packedFrame(FRAME.trace, turbopackSample(0)),
  frame(FRAME.end, json({ status: 0, signal: null })),
]);

const route = {
  id: 1,
  parent: 0,
  from: 900,
  category: 'prerender',
  name: '/shop',
  args: { file: '/home/dev/web/app/shop/page.js' },
};
const config = { id: 1, parent: 0, from: 10, category: 'config-load', name: '/home/dev/web/next.config.js' };

const WHOLE_BUILD = wholeRecording(
  { memoryLimitBytes: 1e9 },
  events(['process', 0, { pid: 10, role: 'Next.js' }], ['probe', 1, { pid: 10, role: 'Next.js', heapLimit: 2e9 }]),
  events(['app', 2, { pid: 10, folder: '/home/dev/web', mode: 'build' }], ['begin', 10, { pid: 10, work: config }]),
  events(
    ['ran', 90, { pid: 10, heap: 5, slices: [[1, 10, 80, 0]] }],
    ['scripts', 90, { pid: 10, id: 1, scripts: [['/a.js', 30, 9]] }],
  ),
  events(['end', 95, { pid: 10, id: 1 }], ['bundler', 99, { pid: 10, name: 'webpack' }]),
  nextTrace(
    [3, 2, 'build-module-js', 200, 600],
    [4, 2, 'build-module-js', 300, 700],
    [2, undefined, 'run-webpack-compiler', 100, 800],
  ),
  events(
    ['phase', 800, { pid: 10, name: 'prerender', open: true }],
    ['process', 800, { pid: 11, parent: 10, role: 'worker' }],
  ),
  events(['doing', 950, { pid: 11, work: route }]),
  look(1e6, [10, 1e8, 500], [11, 9e8, 9e5]),
  events(['machine', 2e6, { memoryKills: 1 }], ['exit', 2e6, { pid: 11, signal: 'SIGKILL' }]),
  end(3e6, 1),
);

export const SAMPLES = { recording: RECORDING, 'whole build': WHOLE_BUILD };
