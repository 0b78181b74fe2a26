// A recording of a webpack build that threw its cache away, for the tests of how an answer is shown.
import { end, events, wholeRecording } from '../../trace-store/formats/whole-build/testing/paper-recording.ts';

const folder = '/home/dev/web';
const cache = { name: 'client', folder: `${folder}/.next/cache/webpack`, found: 'other options', bytes: 9e8 };

export const LOST_CACHE = wholeRecording(
  {},
  events(
    ['process', 0, { pid: 10, role: 'Next.js' }],
    ['app', 0, { pid: 10, folder, version: '15.5.0', mode: 'build' }],
    ['bundler', 0, { pid: 10, name: 'webpack' }],
    ['phase', 0, { pid: 10, name: 'compile', open: true }],
    ['settings', 1e6, { pid: 10, cache: { ...cache, changedOptions: ['assetPrefix'] } }],
  ),
  end(40e6),
);
export const LOST_CACHE_WORDS = /thrown away.*900 MB.*assetPrefix changed.*same value in every build/s;
