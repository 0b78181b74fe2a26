// `npm start` shows the sample; `npm start -- FILE` shows FILE.
import { createRequire } from 'node:module';
import { argumentsOrSample, install, root } from './set-up.mjs';

install();
await (await import('./build-dist.mjs')).buildIfStale();

process.argv.splice(2, Infinity, ...argumentsOrSample(root));
createRequire(import.meta.url)('../dist/spanscope.cjs');
