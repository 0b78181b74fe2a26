import {
  linkSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { writeWhole } from './whole-file.ts';

let folder: string;
const at = (name) => join(folder, name);
const textAt = (name) => readFileSync(at(name), 'utf8');
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope-export-'));
  writeFileSync(at('trace'), 'input');
  writeFileSync(at('old'), 'earlier');
});
afterEach(() => rmSync(folder, { recursive: true }));

async function* pieces(between = () => {}) {
  yield Buffer.from('one ');
  between();
  yield Buffer.from('two');
}

test('the old file stands until the new one is whole, and a link to it stays a link', async () => {
  symlinkSync(at('old'), at('link'));
  const written = pieces(() => expect(textAt('old')).toBe('earlier'));
  expect(await writeWhole(at('link'), at('trace'), written)).toBe(7);
  expect(textAt('old')).toBe('one two');
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
});

test('nothing is on the disk while the first chunk is worked out', async () => {
  async function* slow() {
    expect(readdirSync(folder).sort()).toEqual(['old', 'trace']);
    yield* pieces();
  }
  expect(await writeWhole(at('new'), at('trace'), slow())).toBe(7);
});

test.each(['old', 'new'])('a failure leaves nothing of the %s file’s replacement', async (name) => {
  const failing = pieces(() => {
    throw new Error('broken');
  });
  await expect(writeWhole(at(name), at('trace'), failing)).rejects.toThrow('broken');
  expect(readdirSync(folder).sort()).toEqual(['old', 'trace']);
  expect(textAt('old')).toBe('earlier');
});

test.each(['trace', 'soft', 'hard', 'here/trace'])('the input is not written over as %s', async (name) => {
  symlinkSync(at('trace'), at('soft'));
  linkSync(at('trace'), at('hard'));
  symlinkSync(folder, at('here'));
  await expect(writeWhole(at(name), at('soft'), pieces())).rejects.toThrow('is the trace being exported');
  expect(textAt('trace')).toBe('input');
});

test.each([
  ['missing/out', 'its folder does not exist'],
  ['.', 'it is a folder'],
])('%s is refused with the cause', async (name, cause) => {
  await expect(writeWhole(at(name), at('trace'), pieces())).rejects.toThrow(cause);
});
