// Ways to spend less of the build on checking types and linting.
import { posix } from 'node:path';
import type { Remedy, RemedyStep, UnimportedFolder } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';
import { remedy } from './remedy.ts';

export function checkApart(build: Build, { withLint = false } = {}): Remedy | null {
  // From 15.5, the app's types refer to route types that only Next.js can write.
  const command = isNextAtLeast(build, 15, 5) === false ? 'tsc --noEmit' : 'next typegen && tsc --noEmit';
  const linting: RemedyStep[] = [
    { kind: 'run apart', command: 'next lint' },
    { kind: 'set option', option: 'eslint.ignoreDuringBuilds', value: true },
  ];
  const typing: RemedyStep[] = [
    { kind: 'run apart', command },
    { kind: 'set option', option: 'typescript.ignoreBuildErrors', value: true },
  ];
  const steps = [...(build.settings.config?.ignoreBuildErrors ? [] : typing), ...(withLint ? linting : [])];
  return remedy({
    name: 'check-apart',
    applies: [steps.length > 0],
    steps,
    givesUp: 'the build itself no longer stops at such an error, so a deployment must wait for the other step',
  });
}

export const tsconfigOf = ({ settings }: Build): string => settings.typeScript?.file ?? 'tsconfig.json';

export function excludeFromTsconfig(build: Build, { folder, mayDeclareGlobals }: UnimportedFolder): Remedy | null {
  const file = tsconfigOf(build);
  return remedy({
    name: 'exclude-from-tsconfig',
    applies: [!mayDeclareGlobals || 'the app needs no global types from that folder'],
    // Its paths start at the folder that the file is in.
    steps: [{ kind: 'add to json list', file, key: 'exclude', item: posix.relative(posix.dirname(file), folder) }],
    givesUp: 'the files in that folder are no longer checked',
  });
}

export function skipLibCheck(build: Build): Remedy | null {
  const isSet = build.settings.typeScript?.skipLibCheck ?? null;
  return remedy({
    name: 'skip-lib-check',
    applies: [isSet === null ? 'it is not set yet' : !isSet],
    steps: [{ kind: 'by hand', file: tsconfigOf(build), how: 'set skipLibCheck to true' }],
    givesUp: 'errors inside .d.ts files are no longer reported',
  });
}
