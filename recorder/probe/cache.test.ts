import { expect } from 'vitest';
import { textOfRecording } from '../../trace-store/formats/whole-build/testing/read-build.ts';
import { config, posix, recordApp } from '../testing/recorded-app.ts';

/** Like Turbopack, it makes the folder of its own version. */
const turbopackApp = (isOn, files) => ({
  'next.config.js': config({}),
  'node_modules/next/dist/build/build-context.js': `exports.NextBuildContext = {
    distDir: process.cwd() + '/.next', config: { experimental: { turbopackFileSystemCacheForBuild: ${isOn} } } };`,
  'node_modules/next/dist/build/turbopack-build/impl.js': `exports.run = () => turbopackBuild();
    async function turbopackBuild() { require('fs').mkdirSync('.next/cache/turbopack/v2', { recursive: true }) }`,
  'steps.cjs': "module.exports = require('next/dist/build/turbopack-build/impl.js').run;",
  ...files,
});
const stored = (version) => ({ [`.next/cache/turbopack/${version}/01.sst`]: 'x'.repeat(70) });

posix.each([
  ['off', turbopackApp(false, stored('v2'))],
  ['nothing', turbopackApp(true, {})],
  ['usable', turbopackApp(true, { ...stored('v1'), ...stored('v2') })],
  ['other version', turbopackApp(true, stored('v1'))],
  ['damaged', turbopackApp(true, { ...stored('v2'), '.next/cache/turbopack/__turbo_tasks_invalidated_db': '' })],
])('Turbopack’s cache is found to be: %s', async (found, files) => {
  const { facts } = await recordApp(files);
  expect(facts.settings.caches).toMatchObject([{ found, folder: '.next/cache/turbopack' }]);
});

posix('a cache that a script deletes first is known to have been there', async () => {
  const command = ['sh', '-c', 'rm -r .next && node node_modules/next/dist/bin/next build'];
  const { facts } = await recordApp(turbopackApp(true, stored('v2')), { command });
  expect(facts.settings.caches).toMatchObject([{ found: 'nothing', bytes: 0, bytesBeforeCommand: 70 }]);
});

posix('each of webpack’s caches is recorded with why it was refused, and without the key', async () => {
  const version = ({ folder = '/web', next = '16.5.0', key = 'SECRET-1' } = {}) =>
    `${folder}|${next}|${JSON.stringify({ basePath: '', serverReferenceHashSalt: key })}`;
  const indexes = {
    same: { version: version(), items: 3 },
    edited: { version: version(), items: 0 },
    upgraded: { version: version({ next: '15.5.0' }) },
    moved: { version: version({ folder: '/old' }) },
    rekeyed: { version: version({ key: 'SECRET-2' }) },
    broken: {},
  };
  const { facts, bytes } = await recordApp({
    'next.config.js': config({}),
    ...Object.fromEntries(
      Object.entries(indexes).map(([name, index]) => [`.next/cache/webpack/${name}/index.pack`, JSON.stringify(index)]),
    ),
    'node_modules/next/dist/compiled/webpack/bundle5.js': `(function (v) {
      class PackFileCacheStrategy {
        constructor(name, version) {
          const cacheLocation = process.cwd() + '/.next/cache/webpack/' + name;
          const deserialize = () => require('fs/promises').readFile(cacheLocation + '/index.pack').then(JSON.parse);
          Object.assign(this, { compiler: { name }, version, cacheLocation, fileSerializer: { deserialize } });
          this.packPromise = this._openPack();
        }
        _openPack() {
          return this.fileSerializer.deserialize().catch(() => ({})).then(({ items = 0 }) => ({ itemInfo: { size: items } }));
        }
      }
      v.exports=PackFileCacheStrategy})(module);`,
    'node_modules/next/dist/build/compiler.js': 'exports.run = (own) => runCompiler(own); function runCompiler() {}',
    'steps.cjs': `const Strategy = require('next/dist/compiled/webpack/bundle5.js');
      module.exports = async () => {
        for (const name of ${JSON.stringify([...Object.keys(indexes), 'new'])})
          await new Strategy(name, ${JSON.stringify(version())}).packPromise;
        require('next/dist/build/compiler.js').run({ name: 'uncached', cache: { type: 'memory' } });
      };`,
  });
  expect(facts.settings.caches).toMatchObject([
    { name: 'same', found: 'usable', folder: '.next/cache/webpack' },
    { name: 'edited', found: 'other build files' },
    { name: 'upgraded', found: 'other version' },
    { name: 'moved', found: 'other folder' },
    { name: 'rekeyed', found: 'other options', changedOptions: ['serverReferenceHashSalt'] },
    { name: 'broken', found: 'damaged' },
    { name: 'new', found: 'nothing' },
    { name: 'uncached', found: 'off' },
  ]);
  expect(textOfRecording(bytes)).not.toContain('SECRET');
});
