import { expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { readTrace } from '../session/read-trace.ts';
import { boxesOf, searchFor, view } from '../testing/traces.ts';
import { Queries } from './queries.ts';

const VIEWS = [
  { tree: 'raw' },
  { tree: 'raw', search: searchFor('react-dom') },
  { tree: 'raw', search: searchFor('resolve') },
  { tree: 'raw', order: 'start' },
  { tree: 'raw', measure: 'allocations' },
  { tree: 'bottom-up' },
  { tree: 'aggregated', fromRoot: false },
].map((changes) => view({ measure: 'duration', order: 'value', ...changes }));

/** Without the ids of groups, which count in the order in which they were first shown. */
const pictureOf = (queries, one) =>
  boxesOf(queries, one, { pixels: 1500, rowCount: 40 }).map(({ node: _, ...box }) => box);

test('what was prepared, or arranged for another view, changes no picture', async () => {
  const store = await readTrace(fixture('tasks-16.5'));
  const expected = VIEWS.map((one) => pictureOf(new Queries(store), one));
  const prepared = new Queries(store);
  Array.from(prepared.preparations());
  expect(VIEWS.map((one) => pictureOf(prepared, one))).toEqual(expected);
}, 60_000);
