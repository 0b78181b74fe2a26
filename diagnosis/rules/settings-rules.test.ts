// The rules whose cause is a line of a config file.
import { describe, expect, test } from 'vitest';
import { UNKNOWN_SETTINGS } from '../../trace-store/protocol/index.ts';
import { moduleSpan, oneAfterAnother, paperApp, recordedBuild } from '../testing/paper-apps.ts';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const seconds = (value) => expect.closeTo(value * 1e6, -5);
const causesOf = (phases, spans, settings, facts) => {
  const all = { ...UNKNOWN_SETTINGS, config: { file: 'next.config.js' }, ...settings };
  return paperApp('turbopack', spans, recordedBuild(phases, { settings: all, ...facts })).ask('explain', {}).causes;
};

describe('a folder that nothing imports', () => {
  const checks = times(20, (n) => [`type-check|old/m${n}.ts`, { name: 'check' }, 1 + n, 2 + n]);
  const checked = (folder, spans = []) =>
    causesOf({ compile: 1, 'type check': 26 }, [...spans, ['process|type checker', {}, 1, 26, checks]], {
      typeScript: { file: 'tsconfig.build.json', skipLibCheck: true },
      unimportedFolders: [{ folder: 'old', files: 900, shareOfText: 0.5, mayDeclareGlobals: false, ...folder }],
    });

  test('is to be excluded in the tsconfig that the build uses', () => {
    const [cause] = checked();
    expect(cause).toMatchObject({ kind: 'type-check', culprit: 'old', edit: 'tsconfig.build.json' });
    expect(cause.wallUs).toEqual(seconds(20));
    expect(cause.remedies[0]).toMatchObject({
      name: 'exclude-from-tsconfig',
      steps: [{ kind: 'add to json list', file: 'tsconfig.build.json', key: 'exclude', item: 'old' }],
      onlyIf: null,
    });
  });

  test('has the time that no file has too, if it is nearly all the code', () => {
    expect(checked({ shareOfText: 0.95 })[0].wallUs).toEqual(seconds(25));
  });

  test('gives way to the one file of it that has most of its time', () => {
    const keys = ['type-check|old/keys.ts', { name: 'check' }, 6, 26];
    const spans = [['process|type checker', {}, 1, 26, [...checks.slice(0, 5), keys]]];
    const unimportedFolders = [{ folder: 'old', files: 6, shareOfText: 0.5, mayDeclareGlobals: false }];
    expect(causesOf({ compile: 1, 'type check': 26 }, spans, { unimportedFolders })[0].culprit).toBe('old/keys.ts');
  });

  test('may still declare globals that the app needs', () => {
    expect(checked({ mayDeclareGlobals: true })[0].remedies[0].onlyIf).toContain('global');
  });

  test('is not blamed if the bundler compiled a file of it', () => {
    const page = oneAfterAnother([moduleSpan('app/page.js', 0.1, [moduleSpan('old/m1.ts', 0.1)])]);
    expect(checked({}, page)).toMatchObject([{ culprit: 'type checking' }]);
  });
});

describe('the number of workers', () => {
  const withWorkers = (count, machine, { startingSeconds = 10, bytes = 1e8, isOneByOne = false } = {}) =>
    causesOf(
      { compile: 1, 'page data': 1 + startingSeconds },
      times(count, (n) => ['process|static worker', {}, ...(isOneByOne ? [1 + n, 2 + n] : [1, 1 + startingSeconds])]),
      {},
      {
        machine: { cpuQuota: null, ...machine },
        peak: { bytes: count * bytes, at: 1e6, processes: times(count, () => ({ process: 1, bytes })) },
      },
    );

  test('is held against the container’s quota', () => {
    expect(withWorkers(9, { cores: 16, cpuQuota: 1.5 })).toMatchObject([
      {
        kind: 'workers',
        edit: 'next.config.js',
        memoryBytes: 7e8,
        remedies: [{ steps: [{ kind: 'set option', option: 'experimental.cpus', value: 2 }] }],
      },
    ]);
  });

  test('is no cause with cores for them, or if they ran one after another', () => {
    expect(withWorkers(9, { cores: 16 })).toEqual([]);
    expect(withWorkers(9, { cores: 2 }, { isOneByOne: true })).toEqual([]);
  });

  test('is a cause for its memory alone', () => {
    expect(withWorkers(9, { cores: 2 }, { startingSeconds: 1 })).toEqual([]);
    expect(withWorkers(9, { cores: 2 }, { startingSeconds: 1, bytes: 4e8 })).toMatchObject([{ memoryBytes: 2.8e9 }]);
  });
});

describe('source maps', () => {
  const NONE = { browser: false, server: false, turbopack: null };
  const optionsOf = ({ remedies }) => remedies.map(({ steps }) => steps.map(({ option, kind }) => option ?? kind));
  const underTurbopack = (mapSeconds, sourceMaps) => {
    const work = [moduleSpan('node_modules/next/a.js', 8), ['generate source map', {}, mapSeconds]];
    const causes = causesOf({ compile: 30 }, oneAfterAnother(work), { sourceMaps });
    return causes.find(({ kind }) => kind === 'source-maps');
  };

  test('that Turbopack writes by default are a cause only if they are a large part of the build', () => {
    expect(underTurbopack(4, NONE)).toBeUndefined();
    expect(optionsOf(underTurbopack(9, NONE))).toEqual([['experimental.turbopackSourceMaps']]);
  });

  test('that an option asks for are blamed on it', () => {
    const cause = underTurbopack(4, { ...NONE, browser: true });
    expect(cause).toMatchObject({ wallUs: seconds(4), edit: 'next.config.js' });
    expect(optionsOf(cause)[0]).toEqual(['productionBrowserSourceMaps']);
  });

  test('under webpack, without an option, are due to its devtool', () => {
    const spans = [
      ['nextjs|build-module-js', { name: '/home/dev/web/app/page.js' }, 0, 1],
      ['nextjs|minify-js', {}, 8, 10],
      ['source-maps|client', {}, 10, 16, [], 0],
      ['nextjs|webpack-close', {}, 20, 30],
    ];
    const causes = causesOf({ compile: 30 }, spans, { sourceMaps: NONE }, { bundler: 'webpack' });
    expect(causes.find(({ kind }) => kind === 'source-maps')).toMatchObject({
      // Minifying and caching are each slowed by as much again, or by all that they took.
      wallUs: seconds(6 + 2 + 6),
      remedies: [{ name: 'no-devtool' }],
    });
  });
});
