// One app with and without a heavy package, as files for the tests of the command line and the window.
import { paperTrace } from './paper-builds.ts';

const moduleAt = (path) => [
  'turbopack_core::module_graph module',
  { name: `[project]/${path} [app-rsc] (ecmascript)` },
  1,
];

// Milliseconds, on one thread and with no shared work, so that each cost is its span's length.
const APP = [
  [1, 0, ...moduleAt('node_modules/next/dist/app-page.js'), 0, 5000],
  [2, 1, ...moduleAt('app/shop/page.js'), 5000, 5100],
  [3, 2, ...moduleAt('ui/bar.js'), 5100, 5200],
];

/** A sample every 100 ms. */
const samples = (count, megabytesAt) => Array.from({ length: count }, (_, at) => [megabytesAt(at / 10), 0]);

/** 5.2 s, in 100 MB. */
export const LIGHT_APP = paperTrace(
  APP,
  samples(53, () => 100),
);

/** 15.2 s, of which the package takes the last 10. It keeps 400 MB, for which memory rises from 6 s to 8 s. */
export const appWith = (name: string) =>
  paperTrace(
    [
      ...APP,
      [4, 3, ...moduleAt(`node_modules/${name}/index.js`), 5200, 6000],
      [5, 4, 'turbopack_ecmascript::parse parse ecmascript', {}, 1, 6000, 8000, 400, 7000],
      [6, 4, 'turbopack_ecmascript::references analyze ecmascript module', {}, 1, 8000, 15_200],
    ],
    samples(153, (seconds) => Math.round(100 + 200 * Math.min(2, Math.max(0, seconds - 6)))),
  );
