import { expect, test } from 'vitest';
import { overriddenLevel, whyNoTrace } from './advice.ts';
import { tracingEnvironment } from './command.ts';
import { bareTags } from './next-trace.ts';
import { bareCommand, environmentHider } from './secrets.ts';

test.each([
  [undefined, false, '1'],
  ['turbopack,gz', false, 'turbopack'],
  ['gz-best', false, '1'],
  ['1,zstd', false, '1'],
  ['next', true, 'turbo-tasks'],
])('NEXT_TURBOPACK_TRACING=%s with tasks %s becomes %s', (given, tasks, level) => {
  expect(tracingEnvironment({ NEXT_TURBOPACK_TRACING: given }, '/app', tasks).NEXT_TURBOPACK_TRACING).toBe(level);
});

test.each([
  [1, '16.1.7', 'see its output'],
  [0, null, 'not installed in this folder'],
  [0, '16.5.2', 'must pass NEXT_TURBOPACK_TRACING'],
])('nothing from Next.js (status %i, version %s): %s', (status, version, advice) => {
  expect(whyNoTrace({ status, signal: null }, '/app', version)).toContain(advice);
});

test.each([
  ['next build --internal-trace overview', true, 'overrides --tasks'],
  ['next build --internal-trace', false, 'every task execution'],
  ['next build --internal-trace', true, null],
  ['next build --internal-trace=overview', false, null],
  ['next build', true, null],
])('%s with tasks %s warns: %s', (command, tasks, warning) => {
  expect(overriddenLevel(command.split(' '), tasks)).toEqual(warning && expect.stringContaining(warning));
});

test.each([
  [['npm', 'run', 'build', '--', '--webpack'], 'npm run build -- --webpack'],
  [['sh', '-c', 'TOKEN=abc next build'], 'sh -c TOKEN=… next build'],
  [
    ['turbo', 'build', '--token', 'abc', '--api', 'https://me:pw@cache.test/v1?key=1'],
    'turbo build --token … --api https://cache.test/v1',
  ],
  [['node', '-e', 'run', 'console.log("source")'], 'node -e … …'],
  [['deploy', 'value-of-key'], 'deploy $KEY'],
])('the command %j is stored as %s', (words, stored) => {
  expect(bareCommand(words, { KEY: 'value-of-key', npm_lifecycle_script: 'next build' })).toBe(stored);
});

test('tags of Next.js’s spans keep what names a module or a route, and nothing that could be a secret', () => {
  const tags = {
    url: '/login/value-of-key?password=1#x',
    name: '/n/next-edge-ssr-loader/index.js?page=%2Fshop&stringifiedConfig=c2VjcmV0!/n/own-loader.js?name=1!/app/a.svg?v=2',
    request: 'data:text/javascript,const source = 1',
    updatedModules: ['https://me:pw@cdn.test/a.js?key=1'],
    errorMessage: 'const source',
    failed: true,
  };
  expect(bareTags(tags, environmentHider({ KEY: 'value-of-key' }))).toEqual({
    url: '/login/$KEY',
    name: '/n/next-edge-ssr-loader/index.js?page=%2Fshop!/n/own-loader.js!/app/a.svg',
    request: 'data:text/javascript,…',
    updatedModules: ['https://cdn.test/a.js'],
    failed: true,
  });
});
