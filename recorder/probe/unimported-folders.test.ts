import { expect } from 'vitest';
import { config, posix, recordApp } from '../testing/recorded-app.ts';

posix('only the outermost folders that no file outside imports are recorded', async () => {
  // Each file with those that import it.
  const importers = {
    'app/shop/page.ts': [],
    'lib/used.ts': ['app/shop/page.ts'],
    'lib/old/a.ts': [],
    'export/one/a.ts': [],
    'export/two/b.ts': ['export/one/a.ts'],
    'types/global.d.ts': [],
    'node_modules/kit/index.d.ts': [],
    'proxy.ts': [],
  };
  const { facts } = await recordApp({
    'next.config.js': config({}),
    'node_modules/typescript/lib/_tsc.js': `
      function createTypeChecker(host) { function checkSourceFile() {} }
      function createProgram(importers) {
        const whole = (name) => process.cwd() + '/' + name;
        const files = Object.keys(importers).map((name) => ({
          fileName: whole(name), path: name, text: 'x', externalModuleIndicator: !name.endsWith('.d.ts') }));
        const reasons = Object.entries(importers).map(([name, by]) => [name, [{}, ...by.map((file) => ({ file }))]]);
        createTypeChecker({
          getCompilerOptions: () => ({ configFilePath: whole('tsconfig.json') }),
          getSourceFiles: () => files,
          getSourceFileByPath: (path) => files.find((file) => file.path === path),
          getFileIncludeReasons: () => new Map(reasons),
        });
      }
      createProgram(${JSON.stringify(importers)});`,
    'steps.cjs': "module.exports = () => require('typescript/lib/_tsc.js');",
  });
  expect(facts.settings.unimportedFolders).toEqual([
    { folder: 'export', files: 2, shareOfText: 2 / 7, mayDeclareGlobals: false },
    { folder: 'lib/old', files: 1, shareOfText: 1 / 7, mayDeclareGlobals: false },
    { folder: 'types', files: 1, shareOfText: 1 / 7, mayDeclareGlobals: true },
  ]);
});
