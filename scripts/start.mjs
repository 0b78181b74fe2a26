// `npm start` shows the sample; `npm start -- FILE` shows FILE.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installAndBuild, root } from './set-up.mjs';

installAndBuild();

// npm runs scripts in the package's folder, but a relative FILE means the folder that the user is in.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push(join(root, 'dist', 'sample', 'build-16.5.bin.gz'));
createRequire(import.meta.url)('../dist/spanscope.cjs');
