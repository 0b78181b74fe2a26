// How `explain` and `diff` give an answer; the rules have tests of their own. paper-causes.ts works out the figures.
// A cost leaves out the tracing, so the package whose spans take 10 of the 15.2 s costs 10 / 1.1.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { LOST_CACHE, LOST_CACHE_WORDS } from '../../diagnosis/testing/lost-cache.ts';
import { appWith, LIGHT_APP } from '../../trace-store/queries/testing/paper-causes.ts';
import { callBare } from '../testing/clients.ts';
import { startCommand, startLoaded } from '../testing/serving.ts';
import { printShortAnswer } from './explain.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));
function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
const [light, heavy] = [file('light', LIGHT_APP), file("it's heavy", appWith('@acme/charts'))];

async function run(...args) {
  const { ended, output } = startCommand(args);
  return { status: await ended, ...output };
}

test('the command and the MCP tool give the published fields, and no others', async () => {
  const answer = JSON.parse((await run('explain', heavy, '--json')).stdout);
  expect(answer).toEqual({
    headline: expect.stringMatching(/15 s.*500 MB/),
    outcome: null,
    cache: null,
    partial: false,
    wallUs: 15.2e6,
    exit: null,
    peak: null,
    phases: [{ name: 'compile', fromMs: 0, toMs: 15_200 }],
    causes: [
      {
        kind: 'package',
        culprit: '@acme/charts',
        edit: 'ui/bar.js',
        line: null,
        chain: ['app/shop/page.js', 'ui/bar.js', '@acme/charts'],
        routes: ['/shop'],
        wallUs: expect.closeTo(10e6 / 1.1, -4),
        memoryBytes: expect.closeTo(400e6, -8),
        basis: 'apportioned',
        parts: [{ name: 'compiling 1 module', wallUs: expect.closeTo(10e6 / 1.1, -4), basis: 'apportioned' }],
        summary: expect.stringMatching(/^@acme\/charts costs about 9\.1 s and \d+ MB\. ./),
        advice: expect.stringContaining('ui/bar.js'),
      },
    ],
    dev: null,
    unexplained: { wallUs: 0, spans: [] },
    rises: [
      {
        ...{ fromMs: 6000, toMs: 8000, memoryKind: 'heap', fromBytes: 100e6, toBytes: 500e6 },
        keepers: [
          { kind: 'file', name: expect.stringContaining('@acme/charts/index.js'), bytes: expect.closeTo(400e6, -4) },
        ],
      },
    ],
    notes: [expect.stringContaining('spanscope record'), expect.stringContaining('spanscope tune')],
  });
  const server = await startLoaded([light, heavy]);
  onTestFinished(() => void server.stop());
  expect(JSON.parse(await callBare(server.mcpPort, 'explain', { trace: 2 }))).toEqual(answer);
  expect(JSON.parse(await callBare(server.mcpPort, 'compare_traces'))).toMatchObject({
    wallUs: { before: 5.2e6, after: 15.2e6 },
    newCauses: answer.causes,
    goneCauses: [],
  });
});

test('the text says what costs how much, how it got in, and what to do', async () => {
  const { stdout } = await run('explain', heavy);
  expect(stdout).toMatch(/^.* 15 s.*\ncompile 15 s\n\n1\. @acme\/charts costs about 9\.1 s/);
  expect(stdout).toMatch(/ {3}app\/shop\/page\.js → ui\/bar\.js → @acme\/charts\n[\s\S]* {3}Edit ui\/bar\.js/);
  expect(stdout).toMatch(/9\.1 s +60% +@acme\/charts/);
  expect((await run('explain', light)).stdout).toMatch(/\n\nNo cause stands out/);
});

test('the short answer ends with a command that can be pasted, and a failure only warns', async () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  await printShortAnswer(heavy);
  await printShortAnswer(join(folder, 'missing'));
  const [[answer], [warning]] = write.mock.calls;
  expect(answer).toContain('1. @acme/charts costs about 9.1 s');
  expect(answer).toContain(process.platform === 'win32' ? `explain "${heavy}"` : `explain '${folder}/it'\\''s heavy'`);
  expect(warning).toContain('could not be explained');
});

test('Markdown carries the warnings, and a failed budget with its new cause', async () => {
  const cut = await run('explain', file('cut', appWith('@acme/charts').subarray(0, -2)), '--markdown');
  expect(cut.stdout).toMatch(/1\. \*\*`@acme\/charts` costs[\s\S]*\n- The file ends inside a row/);

  const worse = await run('diff', light, heavy, '--markdown', '--fail-on-new-cause');
  expect(worse).toMatchObject({ status: 1, stderr: expect.stringMatching(/^Over budget: a cause is new\. @acme/) });
  expect(worse.stdout).toMatch(/^### A budget failed[\s\S]*Wall clock \| 5\.20 s \| 15\.2 s[\s\S]*#### New causes/);
  const better = await run('diff', heavy, light, '--fail-on-new-cause');
  expect(better).toMatchObject({ status: 0, stdout: expect.stringContaining('Gone: @acme/charts (about 9.1 s)') });
});

test('--html never takes the place of its trace, and leaves no file when that cannot be read', async () => {
  expect(await run('explain', light, '--html', light)).toMatchObject({ status: 1, stdout: '' });
  expect(readFileSync(light).equals(LIGHT_APP)).toBe(true);
  const page = join(folder, 'page.html');
  expect((await run('explain', file('empty', ''), '--html', page)).status).toBe(1);
  expect(existsSync(page)).toBe(false);
  expect((await run('explain', light, '--html', page, '--json')).status).toBe(2);
});

test('every form of the answer says what became of the cache', async () => {
  const [trace, page] = [file('lost-cache', LOST_CACHE), join(folder, 'cache.html')];
  const answers = await Promise.all(
    [[], ['--markdown'], ['--json'], ['--html', page]].map((flags) => run('explain', trace, ...flags)),
  );
  const [text, markdown, json] = answers.map(({ stdout }) => stdout);
  for (const form of [text, markdown, readFileSync(page, 'utf8')]) expect(form).toMatch(LOST_CACHE_WORDS);
  expect(JSON.parse(json).cache).toMatchObject({ state: 'discarded', compileUs: 40e6, writingUs: 0 });
});
