import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stepsInTrace } from './native-type-check.ts';
import { config, posix, recordApp } from './testing/recorded-app.ts';

const step = (name, tid, path, from, to) =>
  [from, to].map((ts, index) => `${JSON.stringify({ tid, ph: 'BE'[index], ts, name, args: { path } })},\n`).join('');

test('files that are checked side by side share that time, and all fits into the build’s own check', () => {
  const trace = `[\n${step('createSourceFile', 9, 'a.ts', 0, 2000)}${step('checkSourceFile', 1, 'a.ts', 2000, 20_000)}${step('checkSourceFile', 2, 'b.ts', 2000, 10_000)}]`;
  expect(stepsInTrace(trace, 10_000)).toEqual([
    ['a.ts', 'check', (4000 + 10_000) / 2],
    ['b.ts', 'check', 4000 / 2],
    ['a.ts', 'parse', 2000 / 2],
  ]);
});

posix('a slow check by TypeScript 7 is traced in a second run, which leaves nothing behind', async () => {
  const { app, facts, spans, output } = await recordApp({
    'next.config.js': config({}),
    'node_modules/typescript/lib/tsc.js': `const at = process.argv.indexOf('--generateTrace');
      if (at < 0) setTimeout(() => {}, 3000);
      else require('fs').writeFileSync(process.argv[at + 1] + '/trace.json', ${JSON.stringify(step('checkSourceFile', 1, 'lib/keys.ts', 0, 2e6))});`,
    'node_modules/next/dist/lib/typescript/runTypeCheckCli.js': `exports.run = (ask) => runTypeCheckCli(ask);
      function runTypeCheckCli({ tscPath }) { return new Promise((done) => require('child_process').execFile(process.execPath, [tscPath], done)) }`,
    'steps.cjs': `const ask = { baseDir: __dirname, tsConfigPath: 'tsconfig.json', tscPath: require.resolve('typescript/lib/tsc.js') };
      module.exports = (phase) => phase('run-typescript', () => require('next/dist/lib/typescript/runTypeCheckCli.js').run(ask));`,
  });
  const checks = spans.filter(({ category }) => category === 'type-check');
  expect(checks).toMatchObject([{ name: 'lib/keys.ts', cpuUs: 2e6, parent: { name: 'type checker' } }]);
  expect(facts.notes).toEqual([]);
  expect(output.stderr).toContain('checks once more');
  expect(readdirSync(`${app}/my tmp`).filter((name) => name.includes('types'))).toEqual([]);
});
