// Real recordings, less Turbopack's own trace. The first two are of one app, whose parts each burn a known CPU time:
// tools/sitemap.js 400 ms, two notes 300 ms each in notes-loader.js, scan-plugin.js 450 ms, twelve pages of /shop/[id]
// 30 ms each. tools/wait.js sleeps for 800 ms, and the server that /news fetches from answers after 600 ms.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readBuild } from './testing/read-build.ts';

const read = (name) =>
  readBuild(readFileSync(new URL(`../../../fixtures/recordings/${name}.spanscope.xz`, import.meta.url)));

test.each([
  ['webpack-14.2', { nextVersion: '14.2.35', bundler: 'webpack', command: 'next build' }],
  ['turborepo-16.5', { nextVersion: '16.5.3', bundler: 'turbopack', command: 'turbo build --no-daemon' }],
])('%s shows what each part of the app cost', async (name, about) => {
  const { facts, spans, summary, warnings, queries } = await read(name);
  expect(facts).toMatchObject({ ...about, exit: { status: 0 }, deaths: [], notes: [] });
  expect(warnings).toEqual([]);
  const { counters } = queries.ask('findings', { range: null, by: 'cpu', limit: 100 });
  expect(counters.rows.map(({ key }) => key)).not.toContain('pid');
  expect(summary.measures.includes('allocations')).toBe(about.bundler === 'turbopack');
  expect(facts.phases.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['config', 'compile', 'type check', 'page data', 'prerender']),
  );
  expect(facts.phases.map(({ from }) => from)).toEqual([0, ...facts.phases.slice(0, -1).map(({ to }) => to)]);
  expect(facts.phases.at(-1).to).toBe(facts.wallUs);
  expect(facts.processes.map(({ role }) => role)).toEqual(
    expect.arrayContaining(['Next.js', 'type checker', 'static worker']),
  );
  expect(summary.cpuUs).toBeLessThan(facts.wallUs * facts.machine.cores);

  const all = (category, name) => spans.filter((span) => span.category === category && span.name === name);
  const sumMs = (found, of) => found.reduce((sum, span) => sum + of(span), 0) / 1000;
  // It was recorded on a busy machine, where a thread also waits for a core.
  for (const [category, name, ms] of [
    ['config-script', 'tools/sitemap.js', 400],
    ['loader', 'tools/notes-loader.js', 600],
    ['postcss-plugin', 'tools/scan-plugin.js', 450],
    ['prerender', '/shop/[id]', 360],
  ]) {
    expect(
      sumMs(all(category, name), ({ cpuUs }) => cpuUs),
      name,
    ).toBeGreaterThan(0.85 * ms);
  }
  const [[sleeper], [request]] = [all('config-script', 'tools/wait.js'), all('fetch', '$API_URL/…')];
  expect((sleeper.to - sleeper.from) / 1000).toBeCloseTo(800, -2);
  expect(sleeper.cpuUs).toBeLessThan(50_000);
  expect([request.parent.name, request.to - request.from >= 600_000, request.cpuUs]).toEqual(['/news', true, 0]);
  expect(all('prerender', '/shop/[id]')).toHaveLength(12);
  expect(all('prerender', '/post/[slug]')[0].args).toMatchObject({ router: 'pages', file: 'pages/post/[slug].js' });
  const [slowest] = spans.filter(({ category }) => category === 'type-check').sort((a, b) => b.cpuUs - a.cpuUs);
  expect(slowest.name).toBe('lib/keys.ts');
});

test('a page that leaked until its worker died is named, with the limit', async () => {
  const { facts, summary } = await read('heap-limit-16.5');
  const [death] = facts.deaths;
  expect(facts.deaths).toMatchObject([
    { cause: 'heap limit', phase: 'prerender', work: { name: '/shop', file: 'app/shop/page.js' } },
  ]);
  expect(facts.processes[death.process].role).toBe('static worker');
  // Node 20 allows 4 GiB of old objects, and 48 MiB of young ones.
  expect(death.limit).toEqual({ kind: 'heap', bytes: (4096 + 48) * 2 ** 20 });
  expect(summary.peakResident).toBeGreaterThan(4 * 2 ** 30);
});

test('webpack’s modules, which overlap, take turns on the thread of the process that compiled', async () => {
  const { queries, spans } = await read('webpack-14.2');
  const ofWebpack = queries.ask('tracks', { range: null }).filter(({ name }) => name === 'webpack');
  expect(new Set(ofWebpack.map(({ kind, process }) => `${kind} ${process !== null}`))).toEqual(
    new Set(['thread true']),
  );
  const running = spans.filter(({ category, cpuUs }) => category === 'nextjs' && cpuUs > 0);
  expect(running.filter(({ name }) => name.startsWith('build-module')).length).toBeGreaterThan(10);
  const total = (items, key) => items.reduce((sum, item) => sum + item[key], 0);
  expect(total(ofWebpack, 'busyUs')).toBe(total(running, 'cpuUs'));
});
