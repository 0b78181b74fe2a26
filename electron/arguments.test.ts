import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { filesIn } from './arguments.ts';

const cwd = resolve('/home/dev');
const at = (name) => resolve(cwd, name);

test.each([
  [['electron', '.'], true, []],
  [['electron', '--no-sandbox', '.', 'a b.bin', '--inspect=0', '-'], true, [at('a b.bin'), '-']],
  [['electron', '.', '.'], true, [cwd]],
  [['spanscope', 'trace', '-psn_0_1', ''], false, [at('trace')]],
  [['spanscope', '--', '--odd-name'], false, [at('--odd-name')]],
  [['spanscope', pathToFileURL(at('é t')).href], false, [at('é t')]],
])('%j', (argv, stockElectron, files) => {
  expect(filesIn(argv, { stockElectron, cwd })).toEqual(files);
});
