// The built command and probe, on a stand-in for Next.js. Work is timed by CPU time, so load only makes it longer.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect } from 'vitest';
import { textOfRecording } from '../../trace-store/formats/whole-build/testing/read-build.ts';
import { config, posix, recordApp, sleep, spin } from '../testing/recorded-app.ts';

posix(
  'a build’s processes, phases, scripts, loaders, plugins, files, routes and fetches, and none of its secrets',
  async () => {
    const server = createServer((_request, response) => setTimeout(() => response.end(), 150)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const host = `127.0.0.1:${server.address().port}`;
    const { app, status, output, bytes, facts, spans } = await recordApp(
      {
        'own-preload.cjs': "console.log('preloaded');",
        'next.config.js': `require('./tools/sitemap.js')();
        module.exports = async () => (await require('./tools/cms.js')(), { pages: ['/(store)/shop/[id]/page', '/news/page'] });`,
        'tools/sitemap.js': `module.exports = () => ${spin(150)};`,
        'tools/cms.js': `module.exports = async () => { ${sleep(1500)} };`,
        'tools/busy-loader.js': `module.exports = async () => { ${sleep(1)} ${spin(100)} };`,
        'tools/idle-loader.js': `module.exports = async () => { ${sleep(200)} };`,
        'tools/scan.js': `module.exports = { postcssPlugin: 'scan', Once() ${spin(50)}, Rule() ${spin(25)} };`,
        'lib/keys.js': `/* SECRET_SOURCE */ ${spin(80)}`,
        'node_modules/heavy/index.js': spin(80),
        'steps.cjs': `const { execFileSync } = require('child_process'), fs = require('fs');
        module.exports = async (phase) => {
          await phase('run-turbopack', async () => {
            const loaders = ['busy', 'idle'].map((name) => ({ loader: __dirname + '/tools/' + name + '-loader.js' }));
            const job = { context: {}, loaders, resource: __dirname + '/a.note?SECRET_QUERY' };
            await new Promise((done) => require('next/dist/compiled/loader-runner/LoaderRunner.js').runLoaders(job, done));
            await new (require('postcss/lib/lazy-result.js'))([require('./tools/scan.js')], 'site.css').runAsync();
            execFileSync('true', ['SECRET_ARGUMENT']);
          });
          await phase('run-typescript', () => execFileSync(process.execPath, ['node_modules/typescript/lib/tsc.js', __dirname + '/lib/keys.js']));
          const span = { name: 'handle-request', id: 1, traceId: 'a', duration: 5, tags: { url: '/api/SECRET_PATH?SECRET_QUERY' } };
          fs.mkdirSync('.next');
          const now = { timestamp: Number(process.hrtime.bigint() / 1000n), startTime: Date.now() };
          fs.writeFileSync('.next/trace', JSON.stringify([{ ...span, ...now }, { ...span, id: 2, name: 'stale', timestamp: 1, startTime: 1 }]) + '\\n');
        };`,
        'app/(store)/shop/[id]/page.js': `require('heavy'); exports.params = () => { ${spin(80)} return ['a', 'b'] };
        exports.render = async () => { ${sleep(1)} ${spin(60)} };`,
        'app/news/page.js': `exports.render = async () => {
          await fetch('http://${host}/' + process.env.PLANTED + '/posts?key=SECRET_QUERY#SECRET_FRAGMENT');
          await new Promise((done) => require('http').get('http://me:SECRET_PASSWORD@${host}/old?SECRET_QUERY', (r) => r.resume().on('end', done)));
        };`,
      },
      { env: { PLANTED: 'SECRET_VALUE', NODE_OPTIONS: '--require=./own-preload.cjs' } },
    ).finally(() => server.close());

    // In the recorder, Next.js and its worker. The type checker's output is not passed on.
    expect([status, output.stdout]).toEqual([0, 'preloaded\n'.repeat(3)]);
    expect(facts).toMatchObject({ nextVersion: '16.5.0', mode: 'build', probed: true, deaths: [], notes: [] });
    const phases = facts.phases.map(({ name }) => name).filter((name) => name !== 'start' && name !== 'finish');
    expect(phases).toEqual(['config', 'compile', 'type check', 'prerender']);
    expect(
      facts.processes.map(({ role, parent, exit, dismissed }) => [role, parent, exit.status ?? exit.signal, dismissed]),
    ).toEqual([
      ['Next.js', null, 0, false],
      ['true', 0, 0, false],
      ['type checker', 0, 0, false],
      ['static worker', 0, 'SIGKILL', true],
    ]);
    expect(facts.processes[2].cpuUs).toBeGreaterThanOrEqual(80_000);
    expect(facts.processes[3].peakHeapBytes).toBeLessThan(facts.processes[3].heapLimitBytes);

    const ran = (category, name, ms, args = {}) => {
      const found = spans.filter((span) => span.category === category && span.name === name);
      expect(found.at(-1), `${category} ${name}`).toMatchObject({ args });
      // The profiler samples and a clock of CPU time moves in steps, so on a busy machine a short piece can lose a third.
      expect(found.reduce((sum, { ownUs }) => sum + ownUs, 0)).toBeGreaterThan(ms * 400);
    };
    const waited = (category, name, ms) => {
      const found = spans.filter((span) => span.category === category && span.name === name);
      expect(
        found.reduce((sum, { from, to, ownUs }) => sum + to - from - ownUs, 0),
        `${category} ${name}`,
      ).toBeGreaterThan(ms * 700);
    };
    ran('config-script', 'tools/sitemap.js', 150);
    // On a busy machine, the probe's own reports take some of that time.
    waited('config-script', 'tools/cms.js', 1000);
    ran('loader', 'tools/busy-loader.js', 100, { file: 'a.note' });
    waited('loader', 'tools/idle-loader.js', 200);
    ran('postcss-plugin', 'tools/scan.js', 100, { file: 'site.css', plugin: 'scan' });
    ran('type-check', 'lib/keys.js', 80, { name: 'check' });
    ran('module-load', 'heavy', 80);
    ran('static-params', '/shop/[id]', 80);
    ran('prerender', '/shop/[id]', 120, { name: '/b', file: 'app/(store)/shop/[id]/page.js', router: 'app' });
    waited('prerender', '/news', 300);
    expect(spans.filter(({ category }) => category === 'fetch').map(({ name, parent }) => [parent.name, name])).toEqual(
      [
        ['/news', `http://${host}/…`],
        ['/news', `http://${host}/…`],
      ],
    );
    expect(spans.filter(({ category }) => category === 'nextjs').map(({ args }) => args)).toEqual([{ url: '/api/…' }]);

    expect(textOfRecording(bytes)).toContain('tools/sitemap.js');
    expect(textOfRecording(bytes)).not.toContain('SECRET');
    const [left] = readdirSync(join(app, 'my tmp'));
    expect(readdirSync(join(app, 'my tmp', left))).toEqual(['bin', 'probe.cjs']);
  },
  60_000,
);

const DYING = { 'app/calm/page.js': `exports.render = async () => { ${sleep(60_000)} };` };
const PAGES = ['/leak/page', '/calm/page'];
const LEAK = { category: 'prerender', name: '/leak', file: 'app/leak/page.js' };

posix(
  'a route that fills the heap in one loop is named, among others that are open',
  async () => {
    const { status, facts, spans } = await recordApp({
      ...DYING,
      'next.config.js': config({ pages: PAGES, workerOptions: ['--max-old-space-size=40'] }),
      'app/leak/page.js': `exports.render = async () => { ${sleep(20)} for (const kept = []; ; ) kept.push(Array(1e4).fill({})) };`,
    });
    expect(status).toBe(1);
    const limit = { kind: 'heap', bytes: facts.processes[1].heapLimitBytes };
    expect(facts.deaths).toMatchObject([
      { process: 1, cause: 'heap limit', forMemory: true, phase: 'prerender', limit, work: LEAK },
    ]);
    expect(
      spans
        .filter(({ args }) => args.unfinished)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['/calm', '/leak']);
  },
  60_000,
);

posix(
  'a worker that gets SIGKILL is not said to have run out of memory',
  async () => {
    const { facts } = await recordApp({
      ...DYING,
      'next.config.js': config({ pages: PAGES }),
      'app/leak/page.js': `exports.render = async () => { ${sleep(20)} process.kill(process.pid, 'SIGKILL') };`,
    });
    expect(facts.deaths).toMatchObject([{ process: 1, cause: 'killed', forMemory: false, work: LEAK }]);
  },
  60_000,
);

posix(
  'when everything is killed, the recording shows what had grown, and in what',
  async () => {
    const { facts, warnings } = await recordApp({
      ...DYING,
      'next.config.js': `process.env.RECORDER = process.ppid; ${config({ pages: PAGES })}`,
      'app/leak/page.js': `exports.render = async () => {
        ${sleep(20)} globalThis.held = Buffer.alloc(200e6, 1);
        const samples = () => require('fs').readFileSync('out', 'latin1').split('\\xf5SPN\\x04').length;
        for (const before = samples(); samples() < before + 3; );
        for (const pid of [process.env.RECORDER, process.ppid, process.pid]) process.kill(Number(pid), 'SIGKILL');
      };`,
    });
    expect(warnings).toEqual(['recording-unfinished']);
    expect(facts.deaths).toMatchObject([{ process: 1, cause: 'cut off', phase: 'prerender', work: LEAK }]);
    expect(facts.deaths[0].residentBytes).toBeGreaterThan(200e6);
  },
  60_000,
);

posix(
  'a fault in the probe costs a note, and not the build',
  async () => {
    const { status, output, facts } = await recordApp({
      'next.config.js': config({}),
      // No version of TypeScript passes null, so the probe trips over it.
      'node_modules/typescript/lib/tsc.js': `function createTypeChecker(host) { return checkSourceFile(null); function checkSourceFile() { return 'checked' } }
      console.log(createTypeChecker());`,
      'steps.cjs': "module.exports = () => require('typescript/lib/tsc.js');",
    });
    expect([status, output.stdout]).toEqual([0, 'checked\n']);
    expect(facts.notes).toEqual([expect.stringContaining('The probe failed in process')]);
  },
  60_000,
);

posix(
  'TypeScript 4, which has a Symbol of its own and parses through its exports, is timed by file',
  async () => {
    const { spans } = await recordApp({
      'next.config.js': config({}),
      'node_modules/typescript/lib/typescript.js': `
        const spin = () => { for (const end = Date.now() + 20; Date.now() < end; ); };
        function createTypeChecker(host) { var Symbol = class {}; return checkSourceFile; function checkSourceFile() { spin() } }
        module.exports = { version: '4.9.5', createTypeChecker, createSourceFile: (fileName) => (spin(), { fileName }) };`,
      'check.cjs':
        "const ts = require('typescript/lib/typescript.js'); ts.createTypeChecker()(ts.createSourceFile('old.ts'));",
      'steps.cjs': "module.exports = () => require('child_process').execFileSync(process.execPath, ['check.cjs']);",
    });
    const steps = spans.filter(({ category }) => category === 'type-check');
    expect(steps.map(({ name, args }) => `${args.name} ${name}`)).toEqual(['parse old.ts', 'check old.ts']);
  },
  60_000,
);

posix(
  'Turbopack’s run is the compile phase, also where Next.js has no span for it',
  async () => {
    const { facts } = await recordApp({
      'next.config.js': config({}),
      'node_modules/next/dist/build/turbopack-build/index.js': `exports.run = () => turbopackBuild();
        function turbopackBuild() { return new Promise((done) => setTimeout(done, 100)) }`,
      'steps.cjs': "module.exports = require('next/dist/build/turbopack-build/index.js').run;",
    });
    expect(facts.phases.map(({ name }) => name)).toContain('compile');
  },
  60_000,
);
