import { describe, expect, test } from 'vitest';
import { UNKNOWN_SETTINGS } from '../../trace-store/protocol/index.ts';
import { paperApp, recordedBuild } from '../testing/paper-apps.ts';

const OPTION = 'experimental.turbopackFileSystemCacheForBuild';
const found = (finding, facts = {}) => ({
  ...{ name: 'turbopack', folder: '.next/cache/turbopack', found: finding },
  ...{ bytes: 0, bytesBeforeCommand: 0, changedOptions: [] },
  ...facts,
});
const ofWebpack = (name, finding, facts) => found(finding, { name, folder: '.next/cache/webpack', ...facts });
const verdict = (caches, { phases = { compile: 4 }, spans = [], ...facts } = {}) =>
  paperApp('turbopack', spans, recordedBuild(phases, { settings: { ...UNKNOWN_SETTINGS, caches }, ...facts })).ask(
    'explain',
    {},
  ).cache;
const namesOf = ({ remedies }) => remedies.map(({ name }) => name);

test('there is no verdict where no look at the cache was recorded, or for a dev server', () => {
  expect(verdict([])).toBeNull();
  expect(verdict([found('nothing')], { mode: 'dev' })).toBeNull();
});

test('a cache that is off is turned on by the option only in a version that accepts it', () => {
  const stepsIn = (nextVersion) => verdict([found('off')], { nextVersion }).remedies[0].steps;
  expect(verdict([found('off')]).state).toBe('off');
  expect(stepsIn('16.1.0')).toEqual([{ kind: 'set option', option: OPTION, value: true }]);
  expect(stepsIn('16.0.3')).toMatchObject([{ kind: 'by hand', how: expect.stringContaining('upgrade') }]);
});

test('a cold build gets advice only if it compiles for long', () => {
  expect(verdict([found('nothing')])).toMatchObject({ state: 'cold', remedies: [], advice: '' });
  const slow = verdict([found('nothing')], { phases: { compile: 60 } });
  expect(slow).toMatchObject({ state: 'cold', compileUs: 60e6, advice: expect.stringContaining('Keep .next/cache ') });
});

test('a cache that the command deleted was thrown away', () => {
  const answer = verdict([found('nothing', { bytesBeforeCommand: 5e8 })]);
  expect(answer).toMatchObject({ state: 'discarded', reason: expect.stringContaining('500 MB') });
  expect(namesOf(answer)).toEqual(['stop-deleting-cache']);
});

test('a cache that Turbopack opened is warm unless it compiles most files again', () => {
  const files = Array.from({ length: 10 }, (_, index) => `lib/f${index}.ts`);
  const after = (count, step = 'turbopack|process module') => {
    const reads = [...files, 'package.json'].map((file) => [
      'turbo_tasks_fs|read file',
      { name: `"/web/${file}"` },
      0,
      1,
    ]);
    // A file is processed once for each layer.
    const steps = files
      .slice(0, count)
      .flatMap((file) => ['app-rsc', 'app-ssr'].map((layer) => `[project]/${file} [${layer}] (ecmascript)`))
      .map((name) => [step, { name }, 1, 2]);
    return verdict([found('usable', { bytes: 2e7 })], { spans: [...reads, ...steps] });
  };
  expect(after(4)).toMatchObject({ state: 'warm', reason: expect.stringContaining('4 files'), remedies: [] });
  expect(after(9).state).toBe('discarded');
  // Next.js 16.2 does this even where the cache saves four fifths of the compiling.
  expect(after(10, 'turbopack_ecmascript|parse ecmascript').state).toBe('warm');
});

describe('under webpack', () => {
  const webpack = { bundler: 'webpack' };

  test('the largest cache decides, since the one for the edge is often empty', () => {
    const caches = [ofWebpack('edge-server', 'nothing'), ofWebpack('server', 'usable', { bytes: 3e7 })];
    const answer = verdict([...caches, ofWebpack('client', 'usable', { bytes: 1e7 })], webpack);
    expect(answer).toMatchObject({ state: 'warm', reason: expect.stringContaining('40.0 MB') });
  });

  test('a new key for Server Actions is told from another option', () => {
    const changed = (...changedOptions) =>
      verdict([ofWebpack('server', 'other options', { bytes: 9e8, changedOptions })], webpack);
    expect(changed('serverReferenceHashSalt')).toMatchObject({
      state: 'discarded',
      advice: expect.stringContaining('NEXT_SERVER_ACTIONS_ENCRYPTION_KEY'),
    });
    expect(changed('assetPrefix').reason).toContain('assetPrefix');
    expect(namesOf(changed('assetPrefix'))).toEqual(['steady-options']);
  });
});

describe('writing the cache', () => {
  const afterWriting = (seconds, later = {}) =>
    verdict([found('nothing')], {
      phases: { compile: 20, ...later, finish: 20 + seconds },
      spans: [['next_napi|shutdown project', {}, 20, 20 + seconds]],
    });

  test('is to be turned off where it takes longer than the compiling that it could save', () => {
    const answer = afterWriting(30);
    expect(answer).toMatchObject({ writingUs: 30e6, compileUs: 20e6 });
    expect(answer.remedies[0]).toMatchObject({ steps: [{ option: OPTION, value: false }], onlyIf: null });
  });

  test('is otherwise worth keeping', () => {
    expect(namesOf(afterWriting(8))).toEqual(['keep-cache', 'turn-cache-off']);
  });

  test('costs nothing while the build has other work', () => {
    const answer = afterWriting(30, { prerender: 49 });
    expect(answer.writingUs).toBe(1e6);
    expect(namesOf(answer)).toEqual(['keep-cache']);
  });
});

test('a warm build on a busy machine does not blame a route for being slowed', () => {
  const causesWith = (otherCpuUs) => {
    const route = ['prerender|/about', { name: '/about', file: 'app/about/page.js', router: 'app' }, 1, 6];
    const facts = { settings: { ...UNKNOWN_SETTINGS, caches: [found('usable')] }, machine: { cores: 2, otherCpuUs } };
    const recorded = recordedBuild({ compile: 1, prerender: 10 }, facts);
    return paperApp('turbopack', [['process|static worker', {}, 1, 1, [route]]], recorded).ask('explain', {}).causes;
  };
  expect(causesWith(0)).toMatchObject([{ culprit: '/about' }]);
  // Other programs had 16 of the 20 s of both cores, so 5 s stand for 1 s.
  expect(causesWith(16e6)).toEqual([]);
});
