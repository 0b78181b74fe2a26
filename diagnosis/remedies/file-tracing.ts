// Next.js lists the files that each route may read, so that a deployment can leave out the rest.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';
import { byHand, remedy } from './remedy.ts';

export const fixedFolder = (file: string | null): Remedy =>
  byHand(
    'fixed-folder',
    file,
    "start the path with a fixed folder that holds only what is read, as in path.join(process.cwd(), 'data', name)",
  );

export const ignoreComment = (build: Build, file: string): Remedy | null =>
  remedy({
    name: 'turbopack-ignore',
    applies: [isNextAtLeast(build, 16, 2) === true, 'the files are only read during the build'],
    steps: [
      { kind: 'by hand', file, how: 'mark the call, as in path.join(/* turbopackIgnore: true */ process.cwd(), name)' },
    ],
    givesUp: 'those files are no longer deployed with the server',
  });
