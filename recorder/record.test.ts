// `record()` with the built probe, on shell commands and small scripts.
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { encodeTrace } from '../fixtures/rows.mjs';
import { readBuild, textOfRecording } from '../trace-store/formats/whole-build/testing/read-build.ts';
import { FILE_HEADER } from '../trace-store/index.ts';
import { record } from './record.ts';

const PROBE = fileURLToPath(new URL('../dist/probe.cjs', import.meta.url));
const MEBIBYTE = 2 ** 20;

let top: string;
beforeEach(() => {
  top = realpathSync(mkdtempSync(join(tmpdir(), 'spanscope-record-test-')));
  mkdirSync(join(top, 'my tmp'));
});
afterEach(() => rmSync(top, { recursive: true, force: true }));

async function recordShell(line, { files = {}, env = {}, folder = 'app', ...options } = {}) {
  const cwd = join(top, folder);
  for (const [path, text] of Object.entries({ 'tool.cjs': '', ...files })) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text, { mode: 0o755 });
  }
  const printed = openSync(join(cwd, 'printed'), 'w');
  const recorded = await record({
    command: ['sh', '-c', line],
    cwd,
    env: { PATH: process.env.PATH, TMPDIR: join(top, 'my tmp'), ...env },
    stdio: ['ignore', printed, printed],
    probe: PROBE,
    ...options,
  }).finally(() => closeSync(printed));
  const build = await readBuild(readFileSync(recorded.path));
  // Only the probe knows a process's heap limit.
  const heapLimit = build.facts.processes.find(({ role }) => role === 'tool.cjs')?.heapLimitBytes ?? null;
  return { ...recorded, ...build, heapLimit, printed: readFileSync(join(cwd, 'printed'), 'utf8') };
}

describe.skipIf(process.platform === 'win32')('record', () => {
  test('two recordings at once each have their own folder, environment, output and processes', async () => {
    const line = 'echo "$PWD $WORD"; node $WORD.cjs; exit $STATUS';
    const run = (word, STATUS) =>
      recordShell(line, { folder: word, env: { WORD: word, STATUS }, files: { [`${word}.cjs`]: '' } });
    const results = await Promise.all([run('one', '0'), run('two', '5')]);
    expect(results.map(({ printed, exit }) => [printed, exit.status])).toEqual([
      [`${top}/one one\n`, 0],
      [`${top}/two two\n`, 5],
    ]);
    const probed = ({ facts }) =>
      facts.processes.filter(({ heapLimitBytes }) => heapLimitBytes).map(({ role }) => role);
    expect(results.map(probed)).toEqual([['one.cjs'], ['two.cjs']]);
  });

  test('aborting ends the command and what it started, and leaves a whole recording', async () => {
    const stop = new AbortController();
    const files = {
      'tool.cjs': "require('fs').writeFileSync('pid', String(process.pid)); setInterval(() => {}, 1e3);",
    };
    const recording = recordShell('node tool.cjs; echo went on', { files, signal: stop.signal });
    const readPid = () => Number(/^\d+$/.exec(readFileSync(join(top, 'app/pid'), 'utf8'))[0]);
    const pid = await vi.waitFor(readPid, 50_000);
    stop.abort();
    const { exit, printed, warnings, facts } = await recording;
    expect([exit.signal, printed, warnings]).toEqual(['SIGTERM', '', ['no-trace']]);
    expect(facts.processes.find((process) => process.pid === pid).running).toBe(false);
  });

  const OPTION = '--max-old-space-size=300';
  test.each([
    ['an env file', 'node --env-file=.env tool.cjs'],
    ['a default in a script', `NODE_OPTIONS=\${NODE_OPTIONS:-${OPTION}} node tool.cjs`],
    ['a script file that sets it anew', './build.sh'],
    ['a program that starts Node by its path, with an environment of its own', 'node parent.cjs'],
  ])('NODE_OPTIONS from %s holds, and the probe is there too', async (_source, line) => {
    const { heapLimit } = await recordShell(line, {
      files: {
        '.env': `NODE_OPTIONS=${OPTION}`,
        'build.sh': `#!/bin/sh\nexport NODE_OPTIONS=${OPTION}\nnode tool.cjs`,
        'parent.cjs': `require('child_process').fork('tool.cjs', { env: { NODE_OPTIONS: '${OPTION}' } });`,
      },
    });
    // V8 adds the young generation, of at most 192 MiB.
    expect(heapLimit).toBeGreaterThanOrEqual(300 * MEBIBYTE);
    expect(heapLimit).toBeLessThanOrEqual((300 + 192) * MEBIBYTE);
  });

  test('a command’s text, NODE_OPTIONS and Node’s own options never show the probe', async () => {
    const show = 'echo NODE_OPTIONS=--no-warnings "[$NODE_OPTIONS]"';
    const script = `require('child_process').execSync(${JSON.stringify(show)}, { stdio: 'inherit' });
      console.log(process.execArgv, process.env['ODD-NAME']);`;
    const { printed, heapLimit } = await recordShell('', {
      command: ['node', 'tool.cjs'],
      files: { 'tool.cjs': script },
      env: { 'ODD-NAME': 'kept' },
    });
    expect(printed).toBe('NODE_OPTIONS=--no-warnings []\n[] kept\n');
    expect(heapLimit).not.toBeNull();
  });

  test.each(['{}', '{ env: {} }', '{ execArgv: [] }'])(
    'a worker thread made with %s has the probe',
    async (options) => {
      const thread = "require('fs').writeSync(1, String(Symbol.for('spanscope.probe') in process));";
      const tool = `new (require('worker_threads').Worker)('./thread.cjs', ${options});`;
      const { printed } = await recordShell('node tool.cjs', { files: { 'tool.cjs': tool, 'thread.cjs': thread } });
      expect(printed).toBe('true');
    },
  );

  test('a version manager’s node, which searches the PATH again, still starts Node', async () => {
    const shim = '#!/bin/sh\nPATH=$(echo "$PATH" | sed "s|$PWD/shims:||")\nexec node "$@"';
    const env = { PATH: `${top}/app/shims:${process.env.PATH}` };
    const { exit, heapLimit } = await recordShell('node tool.cjs', { env, files: { 'shims/node': shim } });
    expect([exit.status, heapLimit]).toEqual([0, expect.any(Number)]);
  });

  test('Node’s permission model still runs the script', async () => {
    const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
    const { printed } = await recordShell(`node --no-warnings ${flag} -p 1+1`);
    expect(printed).toBe('2\n');
  });

  test.each([0o000, 0o077])(
    'with the umask %i, all can read the probe and only its owner can change it',
    async (mask) => {
      const before = process.umask(mask);
      await recordShell('true').finally(() => process.umask(before));
      const folder = join(top, 'my tmp', readdirSync(join(top, 'my tmp'))[0]);
      const modes = ['.', 'bin', 'bin/node', 'probe.cjs'].map((name) => statSync(join(folder, name)).mode & 0o777);
      expect(modes).toEqual([0o755, 0o755, 0o755, 0o644]);
    },
  );

  test('a temporary folder that cannot be used costs nothing', async () => {
    const { heapLimit, warnings } = await recordShell('node tool.cjs', { env: { TMPDIR: join(top, 'missing') } });
    expect([heapLimit, warnings]).toEqual([expect.any(Number), ['no-trace']]);
  });

  test.each([
    // A limit on the size of files makes the probe's writes fail, as a full disk does.
    ['cannot be written', 'ulimit -f 0; node tool.cjs'],
    ['are deleted', 'rm -r "$TMPDIR"/*; node tool.cjs'],
  ])('when the probe’s reports %s, the command goes on and the recording counts as partial', async (_how, line) => {
    const { exit, summary } = await recordShell(`trap '' XFSZ; ${line}`);
    expect(exit.status).toBe(0);
    expect(summary.partialReason).toContain('the temporary folder filled up or was emptied');
  });

  const traceLasting = (name, us) =>
    encodeTrace(0, [
      { type: 'start', time: 0, id: 1, name },
      { type: 'enter', time: 0, id: 1, thread: 1 },
      { type: 'exit', time: us, id: 1, thread: 1 },
    ]);
  const TRACES = { old: traceLasting('old', 600e6), new: traceLasting('new', 50) };
  const copy = (trace, app) => `mkdir -p ${app}/.next; cp ${trace} ${app}/.next/trace-turbopack;`;

  test('a trace that a task runner restores from its cache is not taken for a build', async () => {
    const { hasNext, spans, facts } = await recordShell(copy('old', '.'), { files: TRACES });
    expect([hasNext, facts.bundler, spans.filter(({ category }) => category === 'test')]).toEqual([false, null, []]);
    expect(facts.notes).toEqual([expect.stringContaining('.next/trace-turbopack is the trace of an earlier build')]);
  });

  test('a restored app does not take the place of one that is built', async () => {
    const files = { ...TRACES, 'a/next.config.js': '', 'b/next.config.js': '' };
    const { spans } = await recordShell(copy('old', 'a') + copy('new', 'b'), { files });
    expect(spans.filter(({ category }) => category === 'test').map(({ name }) => name)).toEqual(['new']);
  });

  describe('Turbopack’s own file', () => {
    const PLACE = '.next-profiles/trace-turbopack.bin';
    const BUILD = `mkdir -p .next-profiles; echo '*' > .next-profiles/.gitignore; cp new ${PLACE}`;
    const ASKING = 'export NEXT_TURBOPACK_TRACING=1';
    const scripts = (scripts) => ({ 'package.json': JSON.stringify({ scripts }) });
    const build = async (line, { files, ...options } = {}) => {
      const { spans } = await recordShell(line, { output: 'out', files: { ...TRACES, ...files }, ...options });
      expect(spans.map(({ name }) => name)).toContain('new');
    };
    const isThere = (path) => existsSync(join(top, 'app', path));

    test('is removed, with the folder that was made for it, though a script that did not run asks for one', async () => {
      await build(`: npm run build; ${BUILD}`, { files: scripts({ build: 'next build', traced: ASKING }) });
      expect(isThere('.next-profiles')).toBe(false);
    });

    test('is removed with all its parts, and nothing beside it', async () => {
      const parts = `head -c 12 new > ${PLACE}.00000; tail -c +13 new > ${PLACE}.00001`;
      await build(`mkdir .next-profiles; touch .next-profiles/main.cpuprofile; ${parts}`);
      expect(readdirSync(join(top, 'app/.next-profiles'))).toEqual(['main.cpuprofile']);
    });

    test.each([
      ['the environment asks for it', '', { env: { NEXT_TURBOPACK_TRACING: '1' } }],
      ['the environment names its path', '', { env: { NEXT_TURBOPACK_TRACING_PATH: PLACE } }],
      ['the command asks for it', `${ASKING};`, {}],
      ['Next.js’s flag asks for it', ': next build --internal-trace;', {}],
      ['a package script asks for it', ': npm run ci;', { files: scripts({ ci: 'npm run inner', inner: ASKING }) }],
      ['a script’s file asks for it', ': npm run ci;', { files: { ...scripts({ ci: 'sh ci/go' }), 'ci/go': ASKING } }],
      ['an env file asks for it', '', { files: { '.env.local': 'NEXT_TURBOPACK_TRACING=1' } }],
      ['the recorder did not ask for it', '', { tracing: false }],
      ['one was there before', '', { files: { [PLACE]: TRACES.old } }],
    ])('stays if %s', async (_why, before, options) => {
      await build(before + BUILD, options);
      expect(readFileSync(join(top, 'app', PLACE))).toEqual(Buffer.from(TRACES.new));
    });

    test('stays if the recording does not have it', async () => {
      await recordShell(`mkdir .next-profiles; gzip < new > ${PLACE}`, { output: 'out', files: TRACES });
      await recordShell(copy('old', '.'), { output: 'out', files: TRACES });
      expect([PLACE, '.next/trace-turbopack'].map(isThere)).toEqual([true, true]);
    });
  });

  test('the command’s arguments are not in the file', async () => {
    const command = ['node', 'tool.cjs', '-t', 'SECRET', '-H', 'Authorization: Bearer SECRET'];
    const { path, facts } = await recordShell('', { command });
    expect(facts.command).toBe('node tool.cjs -t … -H …');
    expect(textOfRecording(readFileSync(path))).not.toContain('SECRET');
  });

  test('one flipped bit, wherever it is, makes the recording partial', async () => {
    const { path, summary } = await recordShell(`${copy('new', '.')} node tool.cjs`, { files: TRACES });
    expect(summary.partial).toBe(false);
    const whole = readFileSync(path);
    // The checksum's own frame has 28 bytes, and holds nothing of the build.
    const [first, last] = [FILE_HEADER.length, whole.length - 28];
    const [header, rows] = [whole.indexOf('TRACEv'), whole.indexOf(TRACES.new.subarray(7))];
    const places = Array.from({ length: 40 }, (_, step) => first + Math.floor((step * (last - first)) / 40));
    for (const at of [...places, header + 2, rows + 2, last - 3]) {
      const damaged = Buffer.from(whole);
      damaged[at] ^= 1 << (at % 8);
      expect((await readBuild(damaged)).summary.partialReason, `byte ${at}`).toMatch(/is damaged|has no end/);
    }
  });
});
