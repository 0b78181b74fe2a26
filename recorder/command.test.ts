import { expect, test } from 'vitest';
import { overriddenLevel, whyNoTrace } from './advice.ts';
import { tracingEnvironment } from './command.ts';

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
