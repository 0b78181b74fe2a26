// `info`, `query` and `top`, as a user runs them.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { version } from '../../package.json';
import { enter, exit, start } from '../../trace-store/testing/traces.ts';
import { BIN } from '../testing/serving.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const run = (args, env = {}) =>
  spawnSync(process.execPath, [BIN, ...args], { encoding: 'utf8', env: { ...process.env, ...env } });
const json = (...args) => JSON.parse(run([...args, '--json']).stdout);

// The trace starts at 5 ms: `parse` runs from 0 to 2 ms of it, and `emit` from 2 to 3 ms.
const rows = [
  start(5000, 1, undefined, 'parse'),
  enter(5000, 1),
  exit(7000, 1),
  start(7000, 2, undefined, 'emit'),
  enter(7000, 2),
  exit(8000, 2),
];
const small = file('small.bin', encodeTrace(1, rows));

test('info gives null for what is not recorded', () => {
  const expected = {
    format: 'turbopack',
    spans: 2,
    durationUs: 3000,
    cpuUs: 3000,
    samples: 0,
    peakMemory: null,
    maxPressure: null,
    warnings: [],
  };
  expect(json('info', small)).toMatchObject(expected);
  expect(run(['info', small]).stdout).toMatch(/CPU time +3\.00 ms\n[\s\S]*Peak memory +not recorded\n/);
});

test("top counts its range from the first span's start", () => {
  expect(json('top', small, '--from', '1.5', '--to', '2.75').rows).toEqual([
    { name: 'app emit', count: 1, value: 750 },
    { name: 'app parse', count: 1, value: 500 },
  ]);
  expect(run(['top', small, '--limit', '1']).stdout).toBe(
    'Self CPU  Share  Spans  Group\n 2.00 ms  66.7%      1  app parse\n',
  );
});

test('query pages and sorts, as JSON and as Markdown', () => {
  const flags = ['--sort', 'name', '--page-size', '1', '--page', '2'];
  expect(json('query', small, ...flags)).toMatchObject({
    page: 2,
    totalPages: 2,
    spans: [{ name: 'app parse', cpuDuration: 200_000 }],
  });
  expect(run(['query', small, ...flags]).stdout).toMatch(/### `app parse`[\s\S]*CPU time: 2\.00 ms/);
});

test('escapes in a name reach no terminal', () => {
  const name = '\u001b[31m\u009b2J\u202e`<b>';
  const path = file('escapes.bin', encodeTrace(1, [start(0, 1, undefined, name, { [name]: name })]));
  for (const args of [['top'], ['query'], ['query', '--json']]) {
    expect([...run([...args, path]).stdout].filter((character) => '\u001b\u009b\u202e'.includes(character))).toEqual(
      [],
    );
  }
  expect(json('query', path).spans[0].name).toBe(`app ${name}`);
});

test.each([
  ['missing', () => join(folder, 'nothing'), /nothing/],
  ['empty', () => file('blank', ''), /empty/],
  ['unknown', () => file('notes', 'Dear diary, this is no trace at all.'), /format/],
])('a file that is %s gets one line and status 1', (_, path, words) => {
  const { status, stdout, stderr } = run(['info', path()]);
  expect([status, stdout, stderr.split('\n').length]).toEqual([1, '', 2]);
  expect(stderr).toMatch(words);
});

test('a file cut short opens with a warning on standard error', () => {
  const { status, stdout, stderr } = run(['info', file('cut.bin', encodeTrace(1, rows).subarray(0, -2)), '--json']);
  expect([status, JSON.parse(stdout).cpuUs]).toEqual([0, 2000]);
  expect(stderr).toMatch(/^warning: The file ends inside a row at byte/);
});

test('when memory runs out, it says so and answers from what it has read', () => {
  const { status, stdout } = run(['info', fixture('tasks-16.5'), '--json'], { SPANSCOPE_MEMORY_MB: '1' });
  const { spans, warnings } = JSON.parse(stdout);
  expect([status, spans > 1000, spans < 213_132]).toEqual([0, true, true]);
  expect(warnings[0]).toMatch(/Out of memory.*SPANSCOPE_MEMORY_MB/);
});

test('wrong usage is status 2; help and version are 0', () => {
  const wrong = [
    ['info'],
    ['top', small, '--by', 'luck'],
    ['query', small, '--page', 'x'],
    ['top', small, '--from', '2', '--to', '1'],
  ];
  expect(wrong.map((args) => run(args).status)).toEqual([2, 2, 2, 2]);
  expect(run(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(run(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('query') });
});

test("query's text counts a top-level span from the trace's start, and a child from its parent's", () => {
  const nested = file(
    'nested.bin',
    encodeTrace(1, [...rows, start(7250, 3, 2, 'write'), enter(7250, 3, 2), exit(7750, 3, 2)]),
  );
  const times = (...flags) => run(['query', nested, ...flags]).stdout.match(/from .* start/g);
  const child = "from 250 µs to 750 µs after its parent's start";
  expect(times('--depth', '2').slice(1)).toEqual(["from 2.00 ms to 3.00 ms after the trace's start", child]);
  expect(times('--search', 'write')).toEqual(["from 2.25 ms to 2.75 ms after the trace's start"]);
  expect(times('--parent', json('query', nested).spans[1].id)).toEqual([child]);
});

test('a refusal among several files names the file', () => {
  const blank = file('second', '');
  for (const command of [['diff'], ['serve', '--port', '0'], []]) {
    const { status, stderr } = run([...command, small, blank]);
    expect([status, stderr.startsWith(`${blank}: `)], stderr).toEqual([1, true]);
  }
});

describe.skipIf(!existsSync('/dev/full'))('output that is lost', () => {
  const inShell = (line, args) =>
    spawnSync('bash', ['--norc', '-c', line, 'bash', process.execPath, BIN, ...args], {
      cwd: folder,
      encoding: 'utf8',
      env: { BROWSER: 'none', SPANSCOPE_NO_CACHE: '1' },
    });

  test.each([
    '--help',
    'FILE',
    'serve --port 0 FILE',
    'info FILE',
    'query FILE',
    'top --json FILE',
    'findings FILE',
    'diff FILE FILE',
    'export --format csv -o - FILE',
  ])('to a full disk gets a message and status 1: %s', (words) => {
    const { status, stderr } = inShell('"$@" > /dev/full', words.replaceAll('FILE', 'small.bin').split(' '));
    expect(stderr.replace(/^The desktop app.*\n/, '')).toMatch(/^Cannot write the output: the disk is full.*\n$/);
    expect(status).toBe(1);
  });

  test('in part, because only its start fits, does too', () => {
    const { status, stderr } = inShell('ulimit -f 1; "$@" > cut.json', ['query', small, '--json']);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Cannot write the output/)]);
  });

  test('to a reader that has left is no failure', () => {
    const args = ['export', '--format', 'csv', '-o', '-', fixture('dev-16.5')];
    expect(inShell('set -o pipefail; "$@" | head -c 1', args)).toMatchObject({ status: 0, stderr: '' });
  });
});
