import { expect } from 'vitest';
import { textOfRecording } from '../../trace-store/formats/whole-build/testing/read-build.ts';
import { config, posix, recordApp, spin } from '../testing/recorded-app.ts';

posix('the options that advice depends on are recorded, and no other value of a config', async () => {
  const { facts, bytes } = await recordApp({
    'next.config.js': config({
      output: 'export',
      env: { KEY: 'SECRET' },
      sassOptions: { implementation: 'sass-embedded', additionalData: 'SECRET' },
      experimental: {
        dynamicIO: true,
        cpus: 3,
        reactCompiler: true,
        serverComponentsExternalPackages: ['pg'],
        optimizePackageImports: ['icons'],
      },
    }),
    '.babelrc': '{"presets":["next/babel"],"plugins":[["inline",{"token":"SECRET"}]]}',
    'node_modules/next/dist/lib/server-external-packages.jsonc': '[\n// not "this"\n"sharp"]',
    'node_modules/next/dist/build/babel/loader/get-config.js': `exports.run = (file) => getCustomBabelConfig(file);
      function getCustomBabelConfig(file) { return JSON.parse(require('fs').readFileSync(file, 'utf8')) }`,
    'node_modules/next/dist/lib/typescript/runTypeScriptCli.js': `exports.run = (ask) => getTypeScriptConfigurationCli(ask);
      async function getTypeScriptConfigurationCli() { return { compilerOptions: { skipLibCheck: true, types: ['SECRET'] } } }`,
    'steps.cjs': `module.exports = async () => {
      require('next/dist/build/babel/loader/get-config.js').run(__dirname + '/.babelrc');
      await require('next/dist/lib/typescript/runTypeScriptCli.js').run({ tsConfigPath: 'tsconfig.build.json' });
    };`,
  });
  expect(facts.settings).toMatchObject({
    config: {
      output: 'export',
      cacheComponents: true,
      webpackMemoryOptimizations: false,
      cpus: 3,
      reactCompiler: { compilationMode: 'infer' },
      serverExternalPackages: ['pg'],
      builtInServerExternalPackages: ['sharp'],
      optimizePackageImports: ['icons'],
      sassImplementation: 'sass-embedded',
    },
    babel: { file: '.babelrc', presets: ['next/babel'], plugins: ['inline'] },
    typeScript: { file: 'tsconfig.build.json', skipLibCheck: true },
    tailwind: null,
  });
  expect(textOfRecording(bytes)).not.toContain('SECRET');
});

posix('a route has dynamicParams = false if its page or a layout above it says so', async () => {
  const page = (...configs) =>
    `exports.segments = ${JSON.stringify(configs.map((config) => ({ config })))}; exports.render = () => {};`;
  const { facts } = await recordApp({
    'next.config.js': config({ pages: ['/(docs)/fixed/[id]/page', '/open/[id]/page'] }),
    'app/(docs)/fixed/[id]/page.js': page({ dynamicParams: false }, {}),
    'app/open/[id]/page.js': page({}, { dynamicParams: true }),
  });
  expect(facts.settings.routes).toEqual({
    '/fixed/[id]': { dynamicParams: false, dynamic: 'auto', fallback: null },
    '/open/[id]': { dynamicParams: true, dynamic: 'auto', fallback: null },
  });
});

posix('a loader that a plugin added is told from one that the config names', async () => {
  const { facts } = await recordApp({
    'next.config.js': `require('with-mdx'); // 'with-mdx/loader.js'
      module.exports = () => ({ loaders: [require.resolve('./tools/notes.js'), 'svg-loader'] });`,
    'tools/notes.js': 'module.exports = () => {};',
    'node_modules/svg-loader/index.js': 'module.exports = () => {};',
    'node_modules/with-mdx/index.js': '',
    'node_modules/with-mdx/loader.js': 'module.exports = () => {};',
    'steps.cjs': `const loaders = ['./tools/notes.js', 'svg-loader', 'with-mdx/loader.js'].map((name) => ({ loader: require.resolve(name) }));
      module.exports = () => new Promise((done) => require('next/dist/compiled/loader-runner/LoaderRunner.js').runLoaders({ context: {}, loaders }, done));`,
  });
  expect(facts.settings.loaders).toEqual({
    'tools/notes.js': { namedInConfig: true },
    'node_modules/svg-loader/index.js': { namedInConfig: true },
    'node_modules/with-mdx/loader.js': { namedInConfig: false },
  });
});

posix('Tailwind’s sources are recorded with their lines, and with what each made it scan', async () => {
  const { facts } = await recordApp({
    'next.config.js': config({}),
    'app/globals.css': `/* @source "../old"; */\n@import "tailwindcss" source("../app");\n@import "./more.css";`,
    'app/more.css': `@source inline("underline");\n\n@source "../data/**/*.{json,md}";`,
    'app/page.js': 'x'.repeat(10),
    'data/a/big.json': 'x'.repeat(500),
    'data/notes.md': 'x'.repeat(40),
    'steps.cjs': `module.exports = () => {
      const run = new (require('postcss/lib/lazy-result.js'))([{ postcssPlugin: 'tailwindcss' }], 'app/globals.css');
      const files = ['app/page.js', 'app/more.css', 'data/a/big.json', 'data/notes.md'];
      run.result.messages = files.map((file) => ({ plugin: '@tailwindcss/postcss', file: __dirname + '/' + file }));
      return run.runAsync();
    };`,
  });
  expect(facts.settings.tailwind.styleSheets).toMatchObject([
    {
      file: 'app/globals.css',
      importedAt: { file: 'app/globals.css', line: 2 },
      importSource: { argument: '../app', folder: 'app', scanned: { files: 1, bytes: 10 } },
      sources: [{ file: 'app/more.css', line: 3, folder: 'data', scanned: { files: 2, bytes: 540 } }],
      scanned: { files: 3, bytes: 550 },
      folders: [{ folder: 'data', bytes: 540 }, { folder: 'data/a', bytes: 500 }, { folder: 'app' }],
      largestFile: { file: 'data/a/big.json', bytes: 500 },
    },
  ]);
});

posix('Next.js’s own failure is known when a pipe hides it', async () => {
  const { status, facts } = await recordApp(
    { 'next.config.js': config({}), 'steps.cjs': 'process.exit(3);' },
    { command: ['sh', '-c', 'node node_modules/next/dist/bin/next build | cat'] },
  );
  expect(status).toBe(0);
  expect(facts.processes[facts.nextProcess]).toMatchObject({ role: 'Next.js', exit: { status: 3 } });
});

posix('next-rspack is not taken for webpack', async () => {
  const { facts } = await recordApp({
    'next.config.js': `process.env.NEXT_RSPACK = 'true'; ${config({})}`,
    'node_modules/next/dist/build/compiler.js': 'exports.run = () => runCompiler(); async function runCompiler() {}',
    'steps.cjs': "module.exports = require('next/dist/build/compiler.js').run;",
  });
  expect(facts.bundler).toBe('rspack');
});

posix('TypeScript 6 under the alias @typescript/typescript6 is timed by file', async () => {
  const { spans } = await recordApp({
    'next.config.js': config({}),
    'node_modules/@typescript/old/lib/_tsc.js': `
      function createTypeChecker(host) { return checkSourceFile; function checkSourceFile() ${spin(20)} }
      createTypeChecker()({ fileName: 'keys.ts' });`,
    'steps.cjs': "module.exports = () => require('@typescript/old/lib/_tsc.js');",
  });
  expect(spans.filter(({ category }) => category === 'type-check').map(({ name }) => name)).toEqual(['keys.ts']);
});
