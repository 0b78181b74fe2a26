import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { startCommand } from '../testing/serving.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [whole, cut] = [fixture('dev-16.5'), join(folder, 'cut.bin.gz')];
writeFileSync(cut, readFileSync(whole).subarray(0, -5000));

async function printed(...args) {
  const { ended, output } = startCommand(args);
  expect(await ended).toBe(0);
  return output.stdout;
}

const COMMANDS = [['info'], ['top'], ['query'], ['diff', whole]];

test.each(COMMANDS)('the JSON of %s says whether it is partial', async (...command) => {
  const answers = await Promise.all([whole, cut].map((file) => printed(...command, file, '--json')));
  expect(answers.map((text) => JSON.parse(text))).toMatchObject([
    { partial: false },
    { partial: true, note: expect.stringContaining('is cut off') },
  ]);
});

test.each([...COMMANDS, ['findings'], ['diff', '--markdown', whole]])(
  'the text of %s says on standard output that it is partial',
  async (...command) => {
    expect(await printed(...command, cut)).toContain('is cut off');
  },
);
