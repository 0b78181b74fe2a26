// Real Next.js builds, each of an app with one known fault, kept as models by `scripts/keep-builds.mjs`.
// What is expected here is the fault that was put into each app.
import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CAUSE_KINDS } from '../trace-store/protocol/index.ts';
import { explain } from './answer/explain.ts';
import { during, inquiryInto } from './answer/inquiry.ts';
import { RULES } from './rules/list.ts';

const within = (first, last) => expect.toSatisfy((line) => line >= first && line <= last);
const holding = (text) => expect.stringContaining(text);
const TOOLBAR = { edit: 'components/toolbar.js' };

/** The first cause of each, or null for a healthy app. */
const FAULTS = {
  healthy: null,
  'healthy-webpack': null,
  'whole-library': { kind: 'package', culprit: '@tabler/icons-react', ...TOOLBAR, routes: ['/shop'] },
  'server-package': { kind: 'package', culprit: 'googleapis', advice: holding('serverExternalPackages') },
  'huge-module': { kind: 'module', culprit: 'data/cities.js', ...TOOLBAR },
  'import-pattern': { kind: 'import-pattern', culprit: 'content', ...TOOLBAR },
  'slow-loader': { kind: 'loader', culprit: 'tools/notes-loader.js' },
  'slow-postcss': { kind: 'css', culprit: 'tools/scan-plugin.js' },
  'file-tracing': { kind: 'file-tracing', culprit: 'uploads', ...TOOLBAR },
  'type-check': { kind: 'type-check', culprit: 'lib/keys.ts' },
  'prerender-waits': { kind: 'prerender', culprit: '/shop', edit: 'app/shop/page.js' },
  'out-of-memory': { kind: 'out-of-memory', culprit: '/shop', edit: 'app/shop/page.js' },
  'slow-config': { kind: 'config', culprit: 'tools/sitemap.js' },
  'reads-all-per-page': { kind: 'function', edit: 'lib/entries.js', line: within(4, 8) },
  'layout-payload': { kind: 'layout', edit: 'app/layout.js' },
  'connect-on-import': { kind: 'hang', edit: 'lib/store.js', line: 2 },
  'cache-handler-waits': { kind: 'hang', edit: 'tools/remote-cache.js', line: 3 },
  'after-compile-upload': { kind: 'hook', edit: 'tools/send-maps.js', line: 5 },
  'webpack-plugin': { kind: 'plugin', edit: 'tools/graph-audit.js' },
  'prebuild-script': { kind: 'script', culprit: holding('prebuild'), edit: 'tools/stamp-dates.js' },
  'dev-leak-per-edit': { kind: 'memory', edit: 'lib/store.js' },
  'fixed-paths': { kind: 'prerender', summary: holding('dynamicParams'), remedies: [{ name: 'lighter-page' }] },
  workers: { kind: 'workers', edit: 'src/server/index-of-words.js' },
  edits: { kind: 'invalidation', culprit: 'src/styles/_tokens.scss' },
  quota: { kind: 'machine', culprit: 'the CPU quota' },
  'source-maps': { kind: 'source-maps', edit: 'next.config.js' },
  'crowded-heap': { kind: 'garbage-collection' },
  'dev-route': { kind: 'route-compile', culprit: '/gallery' },
};

const NOWHERE = () => ({ evidence: during(null), durationUs: 0, cpuUs: 0 });

describe.each(Object.entries(FAULTS))('%s', (name, fault) => {
  const build = () => JSON.parse(brotliDecompressSync(readFileSync(`fixtures/builds/${name}.json.br`)).toString());
  const answerBy = (rules) => explain(inquiryInto(build(), rules), NOWHERE);

  test('names its fault, accounts for all its time, and does so with the rules in any order', () => {
    const answer = answerBy(RULES);
    if (fault) expect(answer.causes[0]).toMatchObject(fault);
    else expect(answer.causes).toEqual([]);
    expect(answer.shares.reduce((sum, { wallUs }) => sum + wallUs, 0)).toBe(answer.wallUs);
    expect(answerBy([...RULES].reverse())).toEqual(answer);
  });
});

test('every kind of cause has a real build', () => {
  expect(new Set(Object.values(FAULTS).flatMap((fault) => fault?.kind ?? []))).toEqual(new Set(CAUSE_KINDS));
});
