import { expect, test } from 'vitest';
import { end, events, MONOTONIC_US, wholeRecording } from '../whole-build/testing/paper-recording.ts';
import { readBuild } from '../whole-build/testing/read-build.ts';
import { FRAME, frame } from './frames.ts';
import { keptCommand, NextTagFilter } from './kept-text.ts';

test.each([
  ['npm run build:prod -- --webpack', 'npm run build:prod -- --webpack'],
  ['pnpm --filter web build', 'pnpm --filter … build'],
  ['/usr/bin/node scripts/build.js SECRET', '/usr/bin/node scripts/build.js …'],
  ['npx next@16 build', 'npx next@16 build'],
  ['sh -c TOKEN=SECRET next build && npm run upload', 'sh -c TOKEN=… next build && npm run upload'],
  ['deploy -t SECRET -u me:SECRET -H Authorization: Bearer SECRET', 'deploy -t … -u … -H …'],
  ['turbo build --token=SECRET --api https://cache.test/SECRET', 'turbo build --token=… --api …'],
  ['mysql -pSECRET SECRET== SECRET=', 'mysql …'],
  ['npx https://git.test/SECRET', 'npx …'],
  ['docker run me:SECRET@host', 'docker run …'],
  ['curl https://hooks.test/SECRET/run', 'curl …'],
  ['node -e fetch("SECRET")', 'node -e …'],
])('of the command %s, %s is kept', (command, kept) => {
  expect(keptCommand(command)).toBe(kept);
  expect(keptCommand(kept)).toBe(kept);
});

test('tags keep numbers, modules and routes, and of a request only the words of a route', () => {
  const filter = new NextTagFilter();
  const kept = (tags) => filter.kept({ tags }).tags;
  const harmless = { inputPage: '/reset/[token]/page', version: '16.5.0', 'memory.rss': '700000000', failed: true };
  expect(kept(harmless)).toEqual(harmless);
  expect(
    kept({
      url: '/reset/SECRET?SECRET',
      path: '/SECRET',
      name: '/n/next-edge-ssr-loader/index.js?page=%2Fshop&stringifiedConfig=SECRET!/app/a.svg',
      request: 'data:text/javascript,SECRET',
      updatedModules: ['https://me:SECRET@cdn.test/SECRET.js', 'app/page.js'],
      errorMessage: 'SECRET',
      addedByLaterNext: { key: 'SECRET' },
    }),
  ).toEqual({
    url: '/reset/…',
    path: '/…',
    name: '/n/next-edge-ssr-loader/index.js?page=%2Fshop!/app/a.svg',
    request: 'data:text/javascript,…',
    updatedModules: ['https://cdn.test/…', 'app/page.js'],
  });
});

test('what an earlier release stored is filtered as it is read', async () => {
  const fetches = ['https://hooks.test/hooks/SECRET', '$API/SECRET'].map((name, index) => [
    'begin',
    10,
    { pid: 1, work: { id: index + 1, parent: 0, from: 10, category: 'fetch', name } },
  ]);
  const request = { name: 'render-path', id: 1, timestamp: MONOTONIC_US, duration: 5, tags: { path: '/api/SECRET' } };
  const { facts, spans, warnings } = await readBuild(
    wholeRecording(
      { command: 'deploy -t SECRET' },
      events(['process', 0, { pid: 1, role: 'Next.js' }], ...fetches),
      frame(FRAME.nextTrace, Buffer.from(`${JSON.stringify([request])}\n`)),
      end(100),
    ),
  );
  const inCategory = (wanted) => spans.filter(({ category }) => category === wanted);
  expect([facts.command, warnings]).toEqual(['deploy -t …', []]);
  expect(inCategory('fetch').map(({ name }) => name)).toEqual(['https://hooks.test/…', '$API/…']);
  expect(inCategory('nextjs').map(({ args }) => args)).toEqual([{ path: '/api/…' }]);
});
