import { afterEach, expect, test, vi } from 'vitest';
import { BuildQueries } from '../../../diagnosis/queries.ts';
import { fixture } from '../../../fixtures/index.mjs';
import { readTrace } from '../../session/read-trace.ts';

afterEach(() => vi.unstubAllEnvs());

/** Also gives the most columns that were in memory after an answer. */
async function answersAt(limitMb) {
  const store = await readTrace(fixture('dev-16.5'));
  const queries = new BuildQueries(store);
  const { start, durationUs } = queries.ask('summary', {});
  const range = { from: start + durationUs / 5, to: start + durationUs / 2 };
  store.columnMemory.smallBytes = 0;
  vi.stubEnv('SPANSCOPE_MEMORY_MB', limitMb);
  let mostColumns = 0;
  const answers = [
    ['inspect', { node: 0, measure: 'duration', range }],
    ['explain', {}],
    ['findings', { range, by: 'cpu', limit: 20 }],
    ['findings', { range: null, by: 'allocations', limit: 20 }],
  ].map(([method, params]) => {
    const answer = queries.ask(method, params);
    const columnBytes = 8 * (queries.snapshot.tree.size + 1);
    mostColumns = Math.max(mostColumns, store.columnMemory.bytes / columnBytes);
    return answer;
  });
  vi.unstubAllEnvs();
  return { answers, mostColumns };
}

test('at the memory limit a query gives up columns as it goes, and answers as it does with room to spare', async () => {
  const [roomy, tight] = [await answersAt(''), await answersAt('1')];
  expect(tight.answers).toEqual(roomy.answers);
  // The inspector alone reads seven sums, and in a range they take three more columns to work out.
  expect(roomy.mostColumns).toBeGreaterThanOrEqual(10);
  expect(tight.mostColumns).toBeLessThan(10);
}, 60_000);

test('the columns of a new range take the memory of the last one, within the same query', async () => {
  const store = await readTrace(fixture('dev-16.5'));
  const queries = new BuildQueries(store);
  const { start, durationUs } = queries.ask('summary', {});
  store.columnMemory.smallBytes = 0;
  const [first, second] = [2, 3].map((part) => {
    queries.ask('inspect', { node: 0, measure: 'duration', range: { from: start, to: start + durationUs / part } });
    return store.columnMemory.bytes / (8 * (queries.snapshot.tree.size + 1));
  });
  // The inspector reads which spans are alive before any column can make way.
  expect(second).toBeLessThanOrEqual(first + 1);
}, 60_000);
