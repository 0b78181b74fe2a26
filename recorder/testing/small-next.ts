// A stand-in for Next.js: the files, functions and arguments that the probe knows, with next to nothing in them.
// `next build` reads the config, runs `steps.cjs` of the app if there is one, and has a worker render each page.
const exported = (name: string, as = name) => `Object.defineProperty(exports, '${as}', { get: () => ${name} });`;

export const SMALL_NEXT = {
  'node_modules/next/package.json': '{"name":"next","version":"16.5.0"}',
  'node_modules/next/dist/trace/trace.js': `${exported('Span')}
    class Span { constructor(name) { this.name = name } async traceAsyncFn(fn) { return fn() } }`,
  'node_modules/next/dist/server/config.js': `${exported('loadConfig', 'default')}
    async function loadConfig(phase, dir) { return require(dir + '/next.config.js')() }`,
  'node_modules/next/dist/build/utils.js': `${exported('isPageStatic')}
    async function buildAppStaticPaths(page) { return page.params?.() ?? [''] }
    async function isPageStatic({ dir, originalAppPath }) { return buildAppStaticPaths(require(dir + '/app' + originalAppPath)) }`,
  'node_modules/next/dist/export/worker.js': `${exported('exportPage')}
    async function exportPage({ exportPath }) { await require(process.cwd() + '/app' + exportPath.page).render() }`,
  'node_modules/next/dist/compiled/loader-runner/LoaderRunner.js': `
    exports.runLoaders = async ({ context, loaders }, done) => {
      for (context.loaderIndex = loaders.length - 1; context.loaderIndex >= 0; context.loaderIndex--) {
        await require(loaders[context.loaderIndex].loader)();
      }
      done();
    };`,
  'node_modules/postcss/lib/lazy-result.js': `
    class LazyResult {
      constructor(plugins, from) { Object.assign(this, { plugins, result: { opts: { from } } }) }
      runOnRoot(plugin) { return plugin.Once() }
      prepareVisitors() { this.listeners = { Rule: this.plugins.filter(({ Rule }) => Rule).map((plugin) => [plugin, plugin.Rule]) } }
      async runAsync() {
        for (const plugin of this.plugins) if (plugin.Once) await this.runOnRoot(plugin);
        this.prepareVisitors();
        for (const rule of [1, 2]) for (const [, visitor] of this.listeners.Rule) visitor(rule);
      }
    }
    module.exports = LazyResult
    LazyResult.default = LazyResult`,
  'node_modules/typescript/lib/tsc.js': `
    function createTypeChecker(host) {
      return (fileName) => checkSourceFile({ fileName });
      function checkSourceFile({ fileName }) { require(fileName) }
    }
    process.argv.slice(2).forEach(createTypeChecker());`,
  'node_modules/next/dist/lib/worker/worker-process-child.js': `
    const { exportPage } = require('../../export/worker.js'), { isPageStatic } = require('../../build/utils.js');
    Promise.all(process.argv.slice(2).map(async (page) => {
      const params = await isPageStatic({ dir: process.cwd(), originalAppPath: page, pageType: 'app' });
      for (const param of params) await exportPage({ exportPath: { page, path: '/' + param, _isAppDir: true } });
    })).then(() => process.send('done'));
    setInterval(() => {}, 1000);`,
  'node_modules/next/dist/bin/next': `
    const { Span } = require('../trace/trace.js'), { fork } = require('child_process'), fs = require('fs');
    const phase = (name, run) => new Span(name).traceAsyncFn(run);
    (async () => {
      const { pages = [], workerOptions = [] } = await require('../server/config.js').default('phase-production-build', process.cwd());
      if (fs.existsSync('steps.cjs')) await require(process.cwd() + '/steps.cjs')(phase);
      await phase('static-generation', () => new Promise((resolve) => {
        // As Next.js does, it hands its own options to the worker in NODE_OPTIONS.
        const NODE_OPTIONS = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
        const options = { execArgv: workerOptions, env: { ...process.env, NODE_OPTIONS }, silent: true };
        const worker = fork(require.resolve('../lib/worker/worker-process-child.js'), pages, options);
        worker.stdout.pipe(process.stdout);
        worker.stderr.pipe(process.stderr);
        worker.on('message', () => worker.kill('SIGKILL')).on('close', () => (worker.killed ? resolve() : process.exit(1)));
      }));
    })();`,
};
