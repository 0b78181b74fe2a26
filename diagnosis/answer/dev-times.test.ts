import { expect, test } from 'vitest';
import { explanationJson } from '../../cli/reports/explain-json.ts';
import { details, opening } from '../../cli/reports/explain-report.ts';
import { moduleSpan, oneAfterAnother, paperApp, recordedBuild } from '../testing/paper-apps.ts';

const next = (name, values, from, to) => [`nextjs|${name}`, values, from, to, [], 0];
const parts = (seconds) => Object.entries(seconds).map(([name, took]) => ({ name, wallUs: took * 1e6 }));

function session(...more) {
  const query = ['call|query (orm)', { location: 'node_modules/orm/index.js:1' }, 23, 24];
  const queries = paperApp(
    'recording',
    [
      // As in Next.js 16, the request's span begins only when its route is compiled.
      next('ensure-page', { inputPage: '/(store)/shop/[id]/page' }, 1, 7),
      ...oneAfterAnother([moduleSpan('app/page.js', 1, [moduleSpan('node_modules/charts/a.js', 5)])], { now: 1 }),
      next('handle-request', { url: '/shop/…' }, 7, 11),
      next('handle-request', { url: '/_next/static/a.js' }, 11, 19),
      // As in Next.js 15, it is compiled inside that span.
      next('handle-request', { url: '/blog?draft=1' }, 20, 25),
      next('ensure-page', { inputPage: '/blog' }, 20, 21),
      next('render-path', { path: '/blog' }, 22, 25),
      [
        'process|dev server',
        {},
        0,
        40,
        [['call|allPosts (lib/posts.js:4)', { location: 'lib/posts.js:4' }, 22, 24, [query], 1]],
      ],
      ['process|watch.js', {}, 0, 40, [['call|copy (watch.js:1)', { location: 'watch.js:1' }, 20, 27]]],
      next('handle-request', { url: '/gone?token=1' }, 26, 27),
      ...oneAfterAnother(
        [
          ['file change', { paths: '/home/dev/web/.next/dev/x.js' }, 0],
          [
            'file change',
            { paths: '/home/dev/web/theme.js' },
            0,
            [moduleSpan('theme.js', 1), moduleSpan('a.js', 2), moduleSpan('b.js', 2)],
          ],
        ],
        { now: 30 },
      ),
      ...oneAfterAnother([moduleSpan('app/layout.js', 0)], { now: 36 }),
      ...more,
    ],
    recordedBuild({ serve: 40 }, { mode: 'dev', command: 'next dev' }),
  );
  const own = { file: 'lib/api.js', line: 9, function: 'get' };
  queries.snapshot.store.build.devWaits.push(
    { from: 7e6, to: 10e6, kind: 'request', target: 'https://api.test', own },
    { from: 7e6, to: 8e6, kind: 'timer', target: null, own },
  );
  return queries.ask('explain', {});
}

test('each page load is timed from the start of its compiling, and divided by what it waited for', () => {
  expect(explanationJson(session()).dev.pageLoads).toEqual({
    count: 3,
    medianUs: 5e6,
    slowest: [
      {
        ...{ name: '/shop/[id]', fromMs: 1000, wallUs: 10e6 },
        parts: parts({
          'compiling, above all charts': 6,
          'a request to https://api.test from lib/api.js:9': 3,
          rendering: 1,
        }),
      },
      {
        ...{ name: '/blog', fromMs: 20_000, wallUs: 5e6 },
        parts: parts({
          'running allPosts (lib/posts.js:4)': 2,
          compiling: 1,
          "loading the route's code and its static params": 1,
          rendering: 1,
        }),
      },
      { name: '/gone', fromMs: 26_000, wallUs: 1e6, parts: parts({ rendering: 1 }) },
    ],
  });
});

test('an edit is timed if it set off any work', () => {
  expect(session().dev.edits).toMatchObject({
    count: 1,
    slowest: [
      {
        ...{ name: 'theme.js', wallUs: 5e6 },
        parts: parts({ 'bundling, and work on 2 other files': 4, 'compiling the file itself': 1 }),
      },
    ],
  });
});

test('the report tells of the slowest first, and lists the others', () => {
  const answer = session();
  expect(opening(answer).map(({ text }) => text)).toContainEqual(
    expect.stringMatching(/^3 page loads .* \/shop\/\[id\], took 10 s, and waited for compiling, above all charts/),
  );
  const table = details(answer).find(({ rows }) => rows?.[0].includes('Waited for'));
  expect(table.rows.map((row) => row[2])).toEqual(['Route', '/shop/[id]', '/blog', '/gone']);
});

test('a loader that ran for most of a page’s compiling is named before any module', () => {
  const loading = ['process|loader', {}, 0, 40, [['loader|sass-loader', { name: 'app/a.scss' }, 2, 6]]];
  expect(session(loading).dev.pageLoads.slowest[0].parts[0].name).toBe('compiling, above all sass-loader');
});
