// Call stacks, waits, heaps and stalls, through the built command and probe.
import { expect } from 'vitest';
import { textOfRecording } from '../../trace-store/formats/whole-build/testing/read-build.ts';
import { config, posix, recordApp, sleep, spin } from '../testing/recorded-app.ts';

const sum = (list, key) => list.reduce((total, item) => total + item[key], 0);
const node = (file) => ({ command: [process.execPath, file] });

posix('a helper’s time goes to its line, below each route that called it', async () => {
  const page = `const { slow } = require('../../lib/slow.js');\nexports.render = async function render() { ${sleep(1)} slow() };`;
  const { facts, spans, bytes, output } = await recordApp({
    'next.config.js': config({ pages: ['/a/page', '/b/page'] }),
    'app/a/page.js': page,
    'app/b/page.js': page,
    'lib/slow.js': `\n\nexports.slow = function slow() { ${spin(300)} require('parser').parse() };`,
    'node_modules/parser/index.js': `exports.parse = function parse() { inner(); /^(SECRET|a+)+$/.test('a'.repeat(21) + '!') };
      function inner() ${spin(200)}`,
  });
  for (const route of ['/a', '/b']) {
    const times = facts.code.times.filter(({ own, work }) => own?.function === 'slow' && work?.name === route);
    expect(times[0]).toMatchObject({
      own: { file: 'lib/slow.js', line: 3 },
      outermostOwn: { file: `app${route}/page.js`, line: 2, function: 'render' },
      work: { category: 'prerender', file: `app${route}/page.js` },
      phase: 'prerender',
    });
    const inParser = times.filter(
      ({ library, libraryFunction }) => library === 'parser' && libraryFunction === 'parse',
    );
    expect(sum(inParser, 'runningUs')).toBeGreaterThan(100_000);
    expect(sum(times, 'runningUs') - sum(inParser, 'runningUs')).toBeGreaterThan(150_000);
    const calls = spans.filter(
      ({ name, parent }) => name === 'slow (lib/slow.js:3)' && parent.name === `render (app${route}/page.js:2)`,
    );
    expect(sum(calls, 'ownUs')).toBeGreaterThan(250_000);
    let above = calls[0];
    while (above.category === 'call') above = above.parent;
    expect([above.category, above.name]).toEqual(['prerender', route]);
  }
  expect(textOfRecording(bytes)).not.toContain('SECRET');
  expect(output.stderr).not.toMatch(/debugger/i);
});

posix('a minified function is named by the map that lay beside its bundle', async () => {
  const source = '// A comment.\nexport function countWords() {}';
  // One mapping: column 0 of the section is line 2, column 7 of the source.
  const map = { version: 3, sources: ['../../lib/words.js'], sourcesContent: [source], names: [], mappings: 'AACO' };
  const { facts, bytes } = await recordApp(
    {
      'lib/words.js': source,
      '.next/server/chunk.js': `exports.a=function()${spin(300)}`,
      '.next/server/chunk.js.map': JSON.stringify({ version: 3, sections: [{ offset: { line: 0, column: 10 }, map }] }),
      '.next/server/unmapped.js': `exports.b=function()${spin(100)}`,
      'run.cjs': "require('./.next/server/chunk.js').a(); require('./.next/server/unmapped.js').b();",
    },
    node('run.cjs'),
  );
  const timeOf = (wanted) => sum(facts.code.times.filter(wanted), 'runningUs');
  const place = JSON.stringify({ file: 'lib/words.js', line: 2, function: 'countWords' });
  expect(timeOf(({ own }) => JSON.stringify(own) === place)).toBeGreaterThan(150_000);
  expect(timeOf(({ own, library }) => own?.file === 'run.cjs' && library === 'bundled code')).toBeGreaterThan(40_000);
  expect(textOfRecording(bytes)).not.toContain('A comment');
});

posix(
  'work at the top level of a bundled module is that module’s, although its wrapper lies before its section',
  async () => {
    const map = { version: 3, sources: ['../../lib/index.js'], names: [], mappings: 'AAEA' };
    const sections = [
      { offset: { line: 0, column: 0 }, map: { version: 3, sources: [], names: [], mappings: 'A' } },
      { offset: { line: 0, column: 'module.exports=[1,a=>{'.length }, map },
    ];
    const { facts } = await recordApp(
      {
        'lib/index.js': '',
        '.next/server/chunk.js': `module.exports=[1,a=>${spin(300)}]`,
        '.next/server/chunk.js.map': JSON.stringify({ version: 3, sections }),
        'run.cjs': "require('./.next/server/chunk.js')[1]();",
      },
      node('run.cjs'),
    );
    const ofModule = facts.code.times.filter(({ own }) => own?.file === 'lib/index.js');
    expect(sum(ofModule, 'runningUs')).toBeGreaterThan(150_000);
  },
);

posix('a script is known by its name, and its waits by their lines', async () => {
  const { facts } = await recordApp(
    {
      'package.json': JSON.stringify({ scripts: { prebuild: 'node tools/prepare.cjs', build: 'true' } }),
      'tools/prepare.cjs': `(async () => {
        require('child_process').execSync('sleep 1.5');
        await new Promise((done) => setTimeout(done, 1500));
        clearTimeout(setTimeout(() => {}, 9000)); setInterval(() => {}, 9000).unref();
        const server = require('http').createServer((_, reply) => require('timers/promises').setTimeout(750).then(() => reply.end()));
        await new Promise((up) => server.listen(0, '127.0.0.1', up));
        for (const _ of [1, 2]) await (await fetch('http://127.0.0.1:' + server.address().port, { method: 'POST', body: 'x' })).text();
        await require('util').promisify(require('child_process').execFile)('sleep', ['1.5']);
        server.close();
      })();`,
    },
    { command: ['npm', 'run', 'build'], env: { npm_config_update_notifier: 'false' } },
  );
  const script = facts.processes.find(({ mainFile }) => mainFile === 'tools/prepare.cjs');
  expect([script.script, facts.processes[script.parent].script]).toEqual(['prebuild', 'prebuild']);
  const blocked = facts.code.times.filter(({ own, process }) => process === script.id && own?.line === 2);
  expect(sum(blocked, 'blockedUs')).toBeGreaterThan(1e6);
  const waitsAt = (line) => facts.code.waits.filter(({ own, process }) => process === script.id && own?.line === line);
  for (const [line, kind, count] of [
    [3, 'timer', 1],
    [7, 'request', 2],
    [8, 'child', 1],
  ]) {
    const waits = waitsAt(line).filter((wait) => wait.kind === kind);
    expect(sum(waits, 'count'), kind).toBe(count);
    // Each takes 1.5 s. On a busy machine, the thread waits for a core during some of that.
    expect(sum(waits, 'waitingUs'), kind).toBeGreaterThan(600_000);
  }
  expect(waitsAt(4)).toEqual([]);
  expect(facts.code.finalStall).toBeNull();
});

posix('what fills a heap is known by its line, up to the death, and collecting is shown as that', async () => {
  const { facts, spans } = await recordApp({
    'next.config.js': config({ pages: ['/leak/page'], workerOptions: ['--max-old-space-size=200'] }),
    'lib/memo.js': 'const kept = [];\nexports.keep = function keep() { kept.push(Array(5e5).fill(0.5)) };',
    'app/leak/page.js': `function waste() { return Array(5e5).fill(0.5) }
      exports.render = async () => { for (;;) { waste(); require('../../lib/memo.js').keep(); ${sleep(30)} } };`,
  });
  expect(facts.deaths).toMatchObject([{ process: 1, cause: 'heap limit' }]);
  const { process, liveBytes, origins } = facts.code.heaps.at(-1);
  expect([process, origins[0].own]).toEqual([1, { file: 'lib/memo.js', line: 2, function: 'keep' }]);
  expect(origins[0].bytes).toBeGreaterThan(Math.max(50e6, 0.8 * liveBytes));
  expect(origins[0].bytes).toBeLessThan(facts.processes[1].heapLimitBytes);
  expect(facts.processes[1].collectingUs).toBeGreaterThan(0);
  expect(
    sum(
      spans.filter(({ category }) => category === 'garbage-collection'),
      'cpuUs',
    ),
  ).toBe(sum(facts.processes, 'collectingUs'));
});

/** Ends the script with SIGTERM some time after it has started. That comes from outside, since a stuck thread runs no timer. */
const stoppedAfter = (
  seconds,
) => `const child = require('child_process').spawn(process.execPath, ['stuck.cjs'], { stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.once('data', () => setTimeout(() => child.kill(), ${seconds * 1000}).unref());`;

posix.for([
  ['running', 'function loop() {\n\n  for (;;) Math.random();\n}\nloop();'],
  [
    'socket',
    "const net = require('net'), server = net.createServer().listen(0, '127.0.0.1', () =>\n\n  net.connect(server.address().port, '127.0.0.1'));",
  ],
  ['child', "\n\nrequire('child_process').execFileSync('sleep', ['11'], { stdio: 'ignore' });"],
])('a build that is stopped while it is stuck (%s) has the line', async ([state, stuck]) => {
  const files = { 'run.cjs': stoppedAfter(9), 'stuck.cjs': `require('fs').writeSync(1, 'started'); ${stuck}` };
  const { facts, output } = await recordApp(files, node('run.cjs'));
  const culprit = facts.code.finalStall.code.find(({ process }) => process === 1);
  expect(culprit).toMatchObject({ state, own: { file: 'stuck.cjs', line: 3 } });
  expect(facts.code.finalStall.code[0]).toBe(culprit);
  expect(output.stderr).not.toMatch(/debugger/i);
});

posix.for([
  ['is idle', ''],
  ['is blocked until it answers', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'],
])('a worker thread that is stuck has the line, while the main thread %s', async ([, meanwhile]) => {
  const files = {
    'run.cjs': stoppedAfter(9),
    'stuck.cjs': `new (require('worker_threads').Worker)('./thread.cjs').on('online', () => {
      require('fs').writeSync(1, 'started'); ${meanwhile} });`,
    'thread.cjs': 'function loop() {\n\n  for (;;) Math.random();\n}\nloop();',
  };
  const { facts, output } = await recordApp(files, node('run.cjs'));
  expect(facts.code.finalStall.code[0]).toMatchObject({ state: 'running', own: { file: 'thread.cjs', line: 3 } });
  expect(output.stderr).not.toMatch(/debugger/i);
});

posix('a Turbopack loader keeps its time across awaits, with no hook on its promises', async () => {
  const { facts, output } = await recordApp(
    {
      'pool_entry.js': `require('next/dist/compiled/loader-runner/LoaderRunner.js')
        .runLoaders({ context: {}, loaders: [{ loader: __dirname + '/mdx.js' }], resource: 'post.mdx' }, () => {});`,
      'mdx.js': `module.exports = async function compile() {
        ${sleep(20)} await null; console.log(require('async_hooks').executionAsyncId()); ${spin(300)} };`,
    },
    node('pool_entry.js'),
  );
  // Node gives the continuation of a promise an id only while a hook is on.
  expect(output.stdout).toBe('0\n');
  const times = facts.code.times.filter(({ own, work }) => own?.function === 'compile' && work?.name === 'mdx.js');
  expect(sum(times, 'runningUs')).toBeGreaterThan(200_000);
});

posix('interrupting a loop changes nothing in it, and Node says nothing as it exits', async () => {
  const { status, output } = await recordApp(
    {
      'run.cjs': `/(kept)/.test('kept'); let early = false; queueMicrotask(() => { early = true });
        for (const end = Date.now() + 1500; Date.now() < end; );
        const [last, wasEarly] = [RegExp.$1, early];
        console.log(last, wasEarly, typeof require('util').promisify(setTimeout)(1).then);
        process.exit(7);`,
    },
    node('run.cjs'),
  );
  expect([status, output.stdout]).toEqual([7, 'kept false function\n']);
  expect(output.stderr).not.toMatch(/debugger/i);
});

posix('routes that do little but await keep their time, and stay apart', async () => {
  const page = 'exports.render = async function many() { for (let i = 0; i < 2e6; i++) await i };';
  const { facts, spans } = await recordApp({
    'next.config.js': config({ pages: ['/a/page', '/b/page'] }),
    'app/a/page.js': page,
    'app/b/page.js': page,
  });
  const times = facts.code.times.filter(({ own }) => own?.function === 'many');
  expect(
    sum(
      times.filter(({ work }) => work),
      'runningUs',
    ),
  ).toBeGreaterThan(0.9 * sum(times, 'runningUs'));
  const routes = spans.filter(({ category }) => category === 'prerender');
  expect(routes.map(({ parent }) => parent.category)).toEqual(['process', 'process']);
});

posix('code that keeps running out of stack is sampled like any other', async () => {
  const { facts } = await recordApp(
    {
      'run.cjs': `function deeper() { try { deeper() } catch { ${spin(1500)} } }
        deeper(); (function afterwards() ${spin(300)})();`,
    },
    node('run.cjs'),
  );
  const timeIn = (name) =>
    sum(
      facts.code.times.filter(({ own }) => own?.function === name),
      'runningUs',
    );
  expect(facts.notes).toEqual([]);
  expect(timeIn('deeper')).toBeGreaterThan(1e6);
  expect(timeIn('afterwards')).toBeGreaterThan(200_000);
});

posix('in webpack’s bundles, which have no maps, a module’s id gives the file', async () => {
  const { facts } = await recordApp({
    'next.config.js': config({}),
    'node_modules/next/dist/build/compiler.js': `exports.run = (config) => runCompiler(config);
      async function runCompiler({ plugins }) {
        const modules = [{ id: 12e3, rootModule: { resource: process.cwd() + '/lib/slow.js' } }, { id: 7, resource: process.cwd() + '/app/page.js?x' }];
        const compilation = { modules, chunkGraph: { getModuleId: ({ id }) => id } };
        for (const plugin of plugins) plugin.apply({ hooks: { emit: { tap: (_, run) => run(compilation) } } });
      }`,
    '.next/server/page.js': `exports.modules={7:(a,b)=>{exports.modules[12e3]()},12e3:a=>{a={5:b=>b};(function e()${spin(200)})()}}`,
    'steps.cjs': `module.exports = async () => {
      await require('next/dist/build/compiler.js').run({ name: 'server', plugins: [] });
      require('./.next/server/page.js').modules[7]();
    };`,
  });
  const times = facts.code.times.filter(({ own }) => own?.file === 'lib/slow.js');
  expect(times[0].own).toEqual({ file: 'lib/slow.js', line: null, function: null });
  expect(sum(times, 'runningUs')).toBeGreaterThan(100_000);
});
