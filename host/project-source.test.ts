import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { openInEditor, projectFolderOf, readSource, setAgreement } from './project-source.ts';
import { Settings } from './settings.ts';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'spanscope-source-')));
const folder = join(scratch, 'web');
mkdirSync(join(folder, 'lib'), { recursive: true });
writeFileSync(join(folder, 'package.json'), '{}');
writeFileSync(join(folder, 'lib/posts.js'), 'one\r\ntwo\nthree\n');
writeFileSync(join(folder, '.env'), 'KEY=secret');
writeFileSync(join(scratch, 'other.js'), 'secret');
afterAll(() => rmSync(scratch, { recursive: true }));

const agreed = () => new Settings({ shownProjects: [folder] });
const read = (settings, file, recordedAtMs = null) =>
  readSource(settings, { folder, file, lines: [1, 3, 4], recordedAtMs });

test('a file is read only while the user agrees to its project', async () => {
  const settings = new Settings();
  await expect(read(settings, 'lib/posts.js')).rejects.toThrow('not agreed');
  await expect(openInEditor(settings, folder, 'lib/posts.js', 1)).rejects.toThrow('not agreed');
  await expect(setAgreement(settings, scratch, true)).rejects.toThrow('has no package.json');
  await setAgreement(settings, folder, true);
  expect(await read(settings, 'lib/posts.js')).toEqual({
    lines: [
      { line: 1, text: 'one' },
      { line: 3, text: 'three' },
    ],
    lineCount: 3,
    hasChanged: false,
  });
  await setAgreement(settings, folder, false);
  await expect(read(settings, 'lib/posts.js')).rejects.toThrow('not agreed');
});

test('it says whether the file was saved after the build began', async () => {
  expect((await read(agreed(), 'lib/posts.js', Date.now() - 3600e3)).hasChanged).toBe(true);
  expect((await read(agreed(), 'lib/posts.js', Date.now() + 3600e3)).hasChanged).toBe(false);
});

test.each([
  ['../other.js', 'outside'],
  ['lib/../../other.js', 'outside'],
  [join(scratch, 'other.js'), 'outside'],
  ['.env', 'not a source file'],
  ['lib/gone.js', 'no longer in'],
])('%s is refused', async (file, reason) => {
  await expect(read(agreed(), file)).rejects.toThrow(reason);
});

test.skipIf(process.platform === 'win32')('a link leads neither out of the folder nor to a secret', async () => {
  symlinkSync(scratch, join(folder, 'up'));
  symlinkSync(join(folder, '.env'), join(folder, 'env.js'));
  await expect(read(agreed(), 'up/other.js')).rejects.toThrow('outside');
  await expect(read(agreed(), 'env.js')).rejects.toThrow('not a source file');
});

test('a trace that a page has sent names no project', () => {
  const session = { status: { summary: { build: { folder } } } };
  expect(projectFolderOf({ session, upload: null })).toBe(folder);
  expect(() => projectFolderOf({ session, upload: {} })).toThrow('names no project');
});

test.skipIf(process.platform === 'win32')('the editor gets the file and the line', async () => {
  const [editor, told] = [join(scratch, 'editor'), join(scratch, 'told')];
  writeFileSync(editor, `#!/bin/sh\necho "$1 $2" > '${told}'\n`, { mode: 0o755 });
  vi.stubEnv('LAUNCH_EDITOR', editor);
  await openInEditor(agreed(), folder, 'lib/posts.js', 2);
  vi.unstubAllEnvs();
  await vi.waitFor(() => expect(readFileSync(told, 'utf8')).toBe(`${join(folder, 'lib/posts.js')} 2\n`), 20_000);
});
