// The built command, on small scripts that write a trace as Next.js does.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { FILE_HEADER } from '../../trace-store/index.ts';
import { Queries } from '../../trace-store/queries/queries.ts';
import { readTrace } from '../../trace-store/session/read-trace.ts';
import { BIN, startCommand } from '../testing/serving.ts';

const posix = test.skipIf(process.platform === 'win32');
const PLACE = '.next-profiles/trace-turbopack.bin';

let app: string;
beforeEach(() => {
  app = mkdtempSync(join(tmpdir(), 'spanscope-record-'));
  for (const name of ['stale', 'first', 'second']) put(name, traceOf(name));
});
afterEach(() => rmSync(app, { recursive: true, force: true }));

const traceOf = (name) =>
  encodeTrace(0, [
    { type: 'start', time: 10, id: 1, name },
    { type: 'enter', time: 10, id: 1, thread: 1 },
    { type: 'exit', time: 60, id: 1, thread: 1 },
  ]);

function put(path, content) {
  mkdirSync(dirname(join(app, path)), { recursive: true });
  writeFileSync(join(app, path), content);
}

/** `recorded(text)` waits until the recorder has copied that text, so that no test depends on its pace. */
const PRELUDE = `
  const fs = require('fs'), { dirname } = require('path');
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const write = (name, to) => (fs.mkdirSync(dirname(to), { recursive: true }), fs.writeFileSync(to, fs.readFileSync(name)));
  const recorded = async (text) => { while (!fs.readFileSync('out').includes(text)) await sleep(10); };
  const samples = () => fs.readFileSync('out', 'latin1').split('\\xf5SPN\\x04').length;
  const sampled = async () => { for (const before = samples(); samples() < before + 3; ) await sleep(10); };`;

/** Without the probe, so that only the trace has CPU time. */
function record(script, flags = ['-o', 'out'], env = {}) {
  put('script.cjs', `${PRELUDE}\n(async () => { ${script} })();`);
  return startCommand(['record', '--no-open', '--no-probe', ...flags, '--', process.execPath, 'script.cjs'], {
    cwd: app,
    env: { ...process.env, ...env },
  });
}

async function result(path = 'out') {
  const queries = new Queries(await readTrace(join(app, path)));
  const { spans } = queries.ask('querySpans', { aggregated: false });
  const summary = queries.ask('summary', {});
  return {
    ...summary,
    names: spans.map(({ name }) => name).filter((name) => name.startsWith('test ')),
    kinds: summary.warnings.map(({ kind }) => kind),
  };
}

test('output and status pass through, and a child process’s memory is counted', async () => {
  put('child.cjs', `${PRELUDE} globalThis.held = Buffer.alloc(200e6, 1); sampled();`);
  const { ended, output } = record(
    `console.log(process.env.NEXT_TURBOPACK_TRACING); console.error('complaint');
     write('first', '.next/trace-turbopack');
     require('child_process').execFileSync(process.execPath, ['child.cjs']);
     process.exit(7);`,
    ['--tasks', '-o', 'out'],
  );
  expect(await ended).toBe(7);
  expect(output.stdout).toBe('turbo-tasks\n');
  expect(output.stderr).toMatch(/^complaint\n/);
  const summary = await result();
  expect(summary).toMatchObject({ names: ['test first'], cpuUs: 50, memoryKind: 'resident', warnings: [] });
  expect(summary.peakMemory).toBeGreaterThan(200e6);
  expect(summary.maxPressure).toBeGreaterThanOrEqual(0);
});

test('the trace’s clock starts between the samples before and after its file was made', async () => {
  await record(
    `await sampled(); write('first', '${PLACE}'); await sleep(100); globalThis.held = Buffer.alloc(200e6, 1); await sampled();`,
  ).ended;
  const store = await readTrace(join(app, 'out'));
  const { spans } = new Queries(store).ask('querySpans', { aggregated: false });
  // In hundredths of a microsecond, as Next.js's server gives it.
  const start = spans.find(({ name }) => name === 'test first').startRelativeToParent / 100;
  const times = store.samples.times();
  expect(start).toBeGreaterThan(times[1]);
  expect(start).toBeLessThan(times[store.samples.series('memory').findIndex((bytes) => bytes > 200e6)]);
});

test.each(['.next/trace.log', 'apps/web/.next/dev/trace-turbopack', 'apps/web/built/trace-turbopack'])(
  'finds %s',
  async (place) => {
    put('apps/web/next.config.mjs', "export default { distDir: 'built' };");
    await record(`write('first', '${place}');`).ended;
    expect((await result()).names).toEqual(['test first']);
  },
);

test('a stale trace is not taken, even if something adds to it', async () => {
  put(PLACE, traceOf('stale'));
  const { ended, output } = record(`fs.appendFileSync('${PLACE}', Buffer.from([1, 70, 1])); await sampled();`);
  expect(await ended).toBe(0);
  expect(output.stderr).toContain('Next.js is not installed in this folder');
  expect(await result()).toMatchObject({ names: [], kinds: ['no-trace'] });
});

test('an empty trace left by a killed run does not hide the next', async () => {
  put(PLACE, '');
  await record(`write('first', '${PLACE}');`).ended;
  expect((await result()).names).toEqual(['test first']);
});

test.each([
  ['written over', ''],
  ['deleted and made again', `fs.rmSync('${PLACE}');`],
])('a trace that is %s is a restart, and both runs are kept', async (_how, before) => {
  put(PLACE, traceOf('stale'));
  await record(`write('first', '${PLACE}'); await recorded('first'); ${before} write('second', '${PLACE}');`).ended;
  expect(await result()).toMatchObject({ names: ['test first', 'test second'], cpuUs: 100, warnings: [] });
});

test('the parts of a split trace are one, without a part that an earlier run left', async () => {
  put(`${PLACE}.00002`, 'stale bytes');
  await record(
    `await sleep(30); const bytes = fs.readFileSync('first');
     fs.writeFileSync('${PLACE}.00000', bytes.subarray(0, 12)); fs.writeFileSync('${PLACE}.00001', bytes.subarray(12));`,
  ).ended;
  expect(await result()).toMatchObject({ names: ['test first'], cpuUs: 50, warnings: [] });
});

test('compression is turned off; a trace that is compressed all the same is left out, with a note', async () => {
  put('packed', gzipSync(traceOf('first')));
  const script = `console.log(process.env.NEXT_TURBOPACK_TRACING, process.env.NODE_OPTIONS); write('packed', '${PLACE}');`;
  const { ended, output } = record(script, ['-o', 'out'], {
    NEXT_TURBOPACK_TRACING: '1,zstd',
    NODE_OPTIONS: '--no-warnings',
  });
  await ended;
  expect(output.stdout).toBe('1 --no-warnings\n');
  expect((await result()).build.notes).toContainEqual(expect.stringContaining('is compressed'));
});

test('the recording that was at the output is kept until something is recorded', async () => {
  await record(`write('second', '${PLACE}');`, ['-o', 'out.spanscope']).ended;
  const failed = record('process.exit(1);', ['-o', 'out.spanscope']);
  expect(await failed.ended).toBe(1);
  expect(failed.output.stderr).toContain('kept as out.old.spanscope');
  await record(`write('first', '${PLACE}');`, ['-o', 'out.spanscope']).ended;
  expect(readdirSync(app).filter((name) => name.startsWith('out'))).toEqual(['out.old.spanscope', 'out.spanscope']);
  expect((await result('out.old.spanscope')).names).toEqual(['test second']);
  expect((await result('out.spanscope')).names).toEqual(['test first']);
});

test('a second app is left out, and said to be', async () => {
  for (const name of ['a', 'b']) put(`${name}/next.config.js`, '');
  const { ended, output } = record(
    `write('first', 'a/${PLACE}'); await recorded('first'); write('second', 'b/${PLACE}');`,
  );
  await ended;
  expect(output.stderr).toContain(`${join('b', PLACE)} is left out`);
  expect((await result()).names).toEqual(['test first']);
});

posix('a command that is killed leaves all that it wrote', async () => {
  const { ended } = record(`await sampled(); write('first', '${PLACE}'); process.kill(process.pid, 'SIGKILL');`);
  expect(await ended).toBe(137);
  expect(await result()).toMatchObject({ names: ['test first'], kinds: ['killed'] });
});

posix('so does a recorder that is killed', async () => {
  await record(`write('first', '${PLACE}'); await recorded('first'); process.kill(process.ppid, 'SIGKILL');`).ended;
  expect(await result()).toMatchObject({ names: ['test first'], kinds: ['recording-unfinished'] });
});

posix.each(['SIGINT', 'SIGTERM'])('%s reaches the command, whose last words are recorded', async (signal) => {
  const { child, printed, ended } = record(
    `process.once('${signal}', () => { write('first', '${PLACE}'); process.kill(process.pid, '${signal}'); });
     await sampled(); console.log('ready'); await sleep(30000);`,
  );
  await printed(/ready/);
  child.kill(signal);
  await ended;
  expect(child.signalCode).toBe(signal);
  expect(await result()).toMatchObject({ names: ['test first'], warnings: [] });
});

test('without -o, the project folder opens the recording, which git ignores', async () => {
  await record("write('first', '.next/trace-turbopack');", []).ended;
  expect(readdirSync(join(app, '.next-profiles')).sort()).toEqual([
    '.gitignore',
    expect.stringMatching(/\.spanscope$/),
  ]);
  expect(await result('.')).toMatchObject({ names: ['test first'], exit: { status: 0 } });
});

posix('a command that does not exist leaves the output as it was', async () => {
  put('old', FILE_HEADER);
  for (const name of ['old', 'new']) {
    const { ended, output } = startCommand(['record', '-o', name, '--', 'no-such-command'], { cwd: app });
    expect(await ended).toBe(127);
    expect(output.stderr).toContain('There is no command "no-such-command"');
  }
  expect(readFileSync(join(app, 'old'), 'utf8')).toBe(FILE_HEADER);
  expect(existsSync(join(app, 'new'))).toBe(false);
});

test.each([
  [PLACE, 'its own trace'],
  ['.next/mine', 'empties .next'],
  ['.', 'it is a folder'],
])('-o %s is refused before the command runs', async (path, cause) => {
  const { ended, output } = record("console.log('ran');", ['-o', path]);
  expect(await ended).toBe(1);
  expect(output).toEqual({ stdout: '', stderr: expect.stringContaining(cause) });
});

test('-o never replaces a file that is not a recording', async () => {
  put('notes.js', 'precious');
  const { ended, output } = record("console.log('ran');", ['-o', 'notes.js']);
  expect(await ended).toBe(1);
  expect(output).toEqual({ stdout: '', stderr: expect.stringContaining('notes.js is not a recording') });
  expect(readFileSync(join(app, 'notes.js'), 'utf8')).toBe('precious');
});

test('the recording is there although the build deleted its folder, as a static export does', async () => {
  const script = `fs.rmSync('site', { recursive: true }); write('first', '${PLACE}');`;
  expect(await record(script, ['-o', 'site/x.spanscope']).ended).toBe(0);
  expect(await result('site/x.spanscope')).toMatchObject({ names: ['test first'], warnings: [] });
});

posix('two runs with one -o both keep their recording, and each names its own', async () => {
  const flags = ['-o', 'out'];
  const first = record(
    `write('first', '${PLACE}'); await recorded('first'); console.log('ready'); while (!fs.existsSync('go')) await sleep(10);`,
    flags,
  );
  await first.printed(/ready/);
  put('b/script.cjs', `${PRELUDE} write('../second', '${PLACE}');`);
  const second = startCommand(['record', '--no-open', '-o', '../out', '--', 'node', 'script.cjs'], {
    cwd: join(app, 'b'),
  });
  await second.ended;
  put('go', '');
  await first.ended;
  expect(first.output.stderr).toMatch(/Recorded .* in out-2\n/);
  expect((await result('out-2')).names).toEqual(['test first']);
  expect((await result('out')).names).toEqual(['test second']);
});

const inShell = (line) =>
  spawnSync('sh', ['-c', line.replace('RECORD', `"${process.execPath}" "${BIN}" record --no-open -o out --`)], {
    cwd: app,
    encoding: 'utf8',
  });

posix('the command gets the descriptors that it was given, and none of the recorder’s', () => {
  const write = `sh -c 'echo three >&3; echo nine >&9; for n in 4 5 6 7 8; do true 2>/dev/null >&$n && echo $n; done'`;
  expect(inShell(`RECORD ${write} 3>log 9>&1`).stdout).toBe('nine\n');
  expect(readFileSync(join(app, 'log'), 'utf8')).toBe('three\n');
});

test.runIf(process.platform === 'linux')(
  'a signal that Node has no name for gives the status that a shell gives',
  () => {
    expect(inShell(`RECORD sh -c 'kill -35 $$'`).status).toBe(128 + 35);
  },
);
