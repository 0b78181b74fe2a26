// Follows every figure of the answer and of My code with the requests that the window makes for a click.
import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { fixture } from '../fixtures/index.mjs';
import { type Explanation, ROOT_NODE } from '../trace-store/protocol/index.ts';
import { readTrace } from '../trace-store/session/read-trace.ts';
import { BuildQueries } from './queries.ts';

const RECORDINGS = readdirSync('fixtures/recordings').map((name) => `fixtures/recordings/${name}`);
const sum = (rows) => rows.reduce((total, { wallUs }) => total + wallUs, 0);

function widthOf(queries, subject, measure, range) {
  const { transform } = queries.ask('onlyTransform', { subject, name: '', measure, range });
  return queries.ask('inspect', { node: ROOT_NODE, measure, range, transforms: [transform] }).total[measure];
}

const opened = (queries, { evidence: { subject, range }, shown: { by } }) =>
  by === 'clock' ? range.to - range.from : widthOf(queries, subject, by, range);

describe.each([...RECORDINGS, 'build-16.5', 'dev-16.5'])('%s', (file) => {
  let queries: BuildQueries;
  let answer: Explanation;
  beforeAll(async () => {
    queries = new BuildQueries(await readTrace(RECORDINGS.includes(file) ? file : fixture(file)));
    answer = queries.ask('explain', {});
  }, 60_000);

  test('the shares add up to the build, and the parts to each cost', () => {
    expect(sum(answer.shares)).toBe(answer.wallUs);
    const withParts = answer.shares.filter(({ kind, name }) => kind !== 'unexplained' && name !== 'idle');
    expect(withParts).not.toEqual([]);
    for (const { wallUs, parts } of [...answer.causes, ...withParts]) expect(sum(parts)).toBe(wallUs);
  });

  test('each figure opens evidence that adds up to it', () => {
    const parts = answer.shares.flatMap(({ name, parts }) => parts.map((part) => ({ ...part, of: name })));
    for (const part of [...parts, ...answer.unexplained.spans]) {
      const us = opened(queries, part);
      const label = `${part.of}: ${part.name ?? part.title}`;
      expect(Math.abs(us - part.shown.us), label).toBeLessThanOrEqual(1 + us / 1e4);
      // What is called measured is the evidence itself, and a time without spans fits in its range.
      if (part.shown.by === 'clock') expect(part.wallUs, label).toBeLessThanOrEqual(1 + us * 1.01);
      else if (part.basis === 'measured') expect(Math.abs(us - part.wallUs), label).toBeLessThanOrEqual(1 + us / 50);
    }
  });

  test('so does each figure of My code, with and without a range', () => {
    const { start, wallUs } = answer;
    for (const range of [null, { from: start + wallUs / 5, to: start + wallUs / 2 }]) {
      const request = { range, by: 'cpu', limit: 3, withoutClimbs: true };
      for (const { cpuUs, subject, together, pulledIn } of queries.ask('findings', request).ownFiles.rows) {
        expect(widthOf(queries, subject, 'cpu', range)).toBeCloseTo(cpuUs, 0);
        expect(widthOf(queries, together, 'cpu', range)).toBeCloseTo(cpuUs + pulledIn.cpuUs, 0);
      }
    }
  });

  if (file === 'build-16.5') {
    test('Turbopack’s time on some modules is exactly that of their spans', () => {
      const own = answer.shares.flatMap(({ parts }) => parts).filter(({ name }) => name.startsWith('compiling'));
      // The framework's, and the app's own.
      expect(own.map(({ basis }) => basis)).toEqual(['measured', 'measured']);
    });
  }

  if (/webpack-14|turborepo-16/.test(file)) {
    test('My code has the app’s own loader, which burns 300 ms on each of two notes', () => {
      const { rows } = queries.ask('findings', { range: null, by: 'cpu', limit: 50, withoutClimbs: true }).ownFiles;
      const loader = rows.find(({ title }) => title.endsWith('notes-loader.js'));
      expect(loader).toMatchObject({ runsAs: 'loader' });
      expect(loader.cpuUs).toBeGreaterThanOrEqual(590e3);
    });
  }
});
