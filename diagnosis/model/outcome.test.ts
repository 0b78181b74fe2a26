import { expect, test } from 'vitest';
import { paperApp, recordedBuild } from '../testing/paper-apps.ts';

const step = (name, from, to, tags = {}) => [`nextjs|${name}`, tags, from, to];
const COMPILED = [step('load-dotenv', 0, 0.1), step('run-webpack', 1, 10)];
const RENDERED = [...COMPILED, step('static-check', 10, 11), step('static-generation', 11, 12)];
const whole = (tags, steps) => [['nextjs|next-build', tags, 0, 12, steps]];
const explained = (spans) => paperApp('nextjs', spans).ask('explain', {});

test.each([
  [
    'one that printed its routes',
    whole({ version: '15.5.0' }, [...RENDERED, step('print-tree-view', 12, 12)]),
    'succeeded',
    'took',
  ],
  ['one that is tagged as failed', whole({ version: '16.5.3', failed: true }, COMPILED), 'failed', 'failed'],
  ['one without its outermost span', RENDERED, 'unfinished', 'did not finish'],
  ['one that never rendered', whole({ version: '15.5.0' }, COMPILED), 'unfinished', 'did not finish'],
  ['one that only had to compile', whole({ version: '16.5.3', buildMode: 'compile' }, COMPILED), 'succeeded', 'took'],
])('a trace of a build: %s', (_, spans, outcome, words) => {
  expect(explained(spans)).toMatchObject({ outcome, headline: expect.stringContaining(words) });
});

const ok = { status: 0, signal: null };
const recorded = (exit, exitOfNext) => {
  const processes = [
    { role: 'sh', parent: null, exit },
    { role: 'Next.js', parent: 0, exit: exitOfNext },
  ];
  const facts = { exit, processes, nextProcess: 1 };
  return paperApp('turbopack', [['process|Next.js', {}, 0, 1]], recordedBuild({ compile: 1 }, facts)).ask(
    'explain',
    {},
  );
};

test('a failure that a pipe hides is still a failure', () => {
  expect(recorded(ok, ok).outcome).toBe('succeeded');
  expect(recorded(ok, { status: 1, signal: null })).toMatchObject({
    outcome: 'failed',
    headline: expect.stringContaining('failed with status 1'),
    verdict: expect.not.stringContaining('No cause stands out'),
  });
});

test('a build that was stopped, or still runs, is unfinished', () => {
  expect(recorded({ status: null, signal: 'SIGINT' }, null)).toMatchObject({
    outcome: 'unfinished',
    headline: expect.stringContaining('SIGINT'),
  });
  expect(recorded(null, null)).toMatchObject({
    outcome: 'unfinished',
    headline: expect.stringContaining('has not finished'),
  });
});

test('the headline and the verdict say when only a part was read', () => {
  const queries = paperApp('nextjs', RENDERED);
  queries.store.stoppedAt = { bytesRead: 100e6, bytesTotal: 1000e6 };
  expect(queries.ask('explain', {})).toMatchObject({
    partial: true,
    outcome: null,
    headline: expect.stringContaining('first 10%'),
    verdict: expect.stringContaining('In the part that was read'),
  });
});

test('time that no rule explains is never the framework’s', () => {
  const { shares } = explained(
    whole({ version: '16.5.3' }, [step('run-turbopack', 0, 1), step('static-generation', 1, 12)]),
  );
  expect(shares).toMatchObject([{ kind: 'unexplained', wallUs: 12e6 }]);
});

test('a hook after compiling, and webpack’s file tracing, have their own time', () => {
  const phases = (slow) => [
    [
      'nextjs|next-build',
      { version: '15.5.0' },
      0,
      100,
      [step('run-webpack', 0, 10), step(slow, 10, 90), step('static-generation', 90, 100)],
    ],
  ];
  expect(explained(phases('after-production-compile')).causes).toMatchObject([{ kind: 'hook', wallUs: 80e6 }]);
  expect(explained(phases('collect-build-traces')).causes).toMatchObject([{ kind: 'file-tracing', wallUs: 80e6 }]);
});

test('a name that the diagnosis relies on is missed aloud', () => {
  const parsing = [['turbopack_ecmascript|parse ecmascript', { name: '[project]/a.js' }, 0, 1]];
  expect(paperApp('turbopack', parsing).ask('explain', {}).notes).toContainEqual(
    expect.stringContaining('no span called "module"'),
  );
});
