import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Variant } from '../edits/variant.ts';
import { folderWith } from '../testing/folders.ts';
import { workspaceRoot } from './workspace-root.ts';

const TWO_LOCKFILES = { 'yarn.lock': '', 'web/package-lock.json': '{}' };

/** The text of each file that the experiment changes, or null if it is not proposed. */
function editsIn(files, modules = []) {
  const app = { variant: new Variant(), folder: join(folderWith(files), 'web') };
  const [experiment] = workspaceRoot({ app, build: { nextVersion: '16.0.0', modules, settings: {} } });
  return experiment ? [...experiment.edit(app).changes.values()] : null;
}

test.each([
  ['next.config.js', 'commonjs', 'module.exports =', '__dirname'],
  ['next.config.js', 'module', 'export default', 'import.meta.dirname'],
  ['next.config.mjs', 'commonjs', 'export default', 'import.meta.dirname'],
  ['next.config.ts', 'module', 'export default', '__dirname'],
])('%s in a package of type %s names its own folder', (file, type, start, folder) => {
  const files = { ...TWO_LOCKFILES, 'web/package.json': JSON.stringify({ type }), [`web/${file}`]: `${start} {}` };
  expect(editsIn(files)).toEqual([`${start} { outputFileTracingRoot: ${folder} }`]);
});

test('a member of a workspace, an app that uses files above it, and one that has chosen its root are left alone', () => {
  expect(editsIn({ 'yarn.lock': '', 'web/package.json': '{}' })).toBeNull();
  expect(editsIn(TWO_LOCKFILES, [{ path: '../shared/button.js' }])).toBeNull();
  expect(editsIn({ ...TWO_LOCKFILES, 'web/next.config.js': 'module.exports = { turbopack: { root } }' })).toBeNull();
});
