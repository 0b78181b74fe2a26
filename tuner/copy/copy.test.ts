import { existsSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Variant } from '../edits/variant.ts';
import { folderWith } from '../testing/folders.ts';
import { Copy } from './copy.ts';

async function copyOf(folder) {
  const copy = new Copy(folder);
  onTestFinished(() => copy.janitor.cleanUp());
  await copy.fill(new AbortController().signal);
  return copy;
}

test('a copy has the workspace and the packages above it, and nothing written there reaches the original', async () => {
  const files = ['node_modules/above/a.js', 'linked/a.js', 'repo/packages/ui/a.js', 'repo/apps/web/a.js'];
  const others = ['unrelated/a.js', 'repo/apps/web/.next/a.js'];
  const top = folderWith(
    Object.fromEntries([...files, ...others, 'repo/pnpm-workspace.yaml'].map((file) => [file, 'old'])),
  );
  const app = join(top, 'repo/apps/web');
  const links = {
    near: '../../packages/ui',
    absolute: join(top, 'repo/packages/ui'),
    outside: join(top, 'linked'),
    around: top,
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(app, name));

  const copy = await copyOf(app);
  const inCopy = (file) => copy.pathOf(join(top, file));
  expect([...files, ...others].filter((file) => existsSync(inCopy(file)))).toEqual(files);
  for (const name of Object.keys(links)) {
    expect(realpathSync(inCopy(`repo/apps/web/${name}`))).toBe(copy.pathOf(realpathSync(join(app, name))));
  }
  for (const file of files) writeFileSync(inCopy(file), 'new');
  expect(files.map((file) => readFileSync(join(top, file), 'utf8'))).toEqual(files.map(() => 'old'));
  expect(copy.translated(`--dir=${app}`)).toBe(`--dir=${copy.pathOf(app)}`);
  expect(copy.environment({ PWD: app, OTHER: '/usr/bin' })).toMatchObject({ PWD: copy.pathOf(app), OTHER: '/usr/bin' });
});

test('each variant takes back what the one before it changed', async () => {
  const app = folderWith({ kept: 'old', deleted: 'old' });
  const copy = await copyOf(app);
  const texts = () =>
    ['kept', 'deleted', 'added']
      .map((file) => copy.pathOf(join(app, file)))
      .map((path) => existsSync(path) && readFileSync(path, 'utf8'));
  copy.show(
    new Variant().with(join(app, 'kept'), 'new').with(join(app, 'deleted'), null).with(join(app, 'added'), 'new'),
  );
  expect(texts()).toEqual(['new', false, 'new']);
  copy.show(new Variant());
  expect(texts()).toEqual(['old', 'old', false]);
});
