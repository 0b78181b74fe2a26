import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { readBytes } from '../../testing/traces.ts';
import { ColumnOrder, SENT } from './page-touching.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
const threadFile = join(folder, 'column-thread.cjs');

beforeAll(() => {
  buildSync({
    entryPoints: ['trace-store/store/memory/touch-thread.ts'],
    bundle: true,
    platform: 'node',
    outfile: threadFile,
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

const sentBy = (order) => Atomics.load(order.counters, SENT);
const untilSent = (order, count) => vi.waitFor(() => expect(sentBy(order)).toBe(count), { timeout: 30_000 });

test('each column is made once, by one thread or the other', async () => {
  const order = new ColumnOrder(threadFile, 4, 1000);
  const madeHere = Number(order.take() === null);
  await untilSent(order, 4 - madeHere);
  expect([order.take(), order.take(), order.take()]).toEqual(Array(3).fill(new Float64Array(1000)));
  expect(order.take()).toBeNull();
  expect(sentBy(order)).toBe(4 - madeHere);
});

test('without the thread, every column is left to the caller', () => {
  const order = new ColumnOrder(join(folder, 'missing.cjs'), 3, 1000);
  expect([order.take(), order.take(), order.take(), order.left]).toEqual([null, null, null, 0]);
});

test.each([
  ['a query', 'querySpans', { sort: 'value', depth: 2 }],
  ['the inspector', 'inspect', { node: 0, measure: 'cpu', range: null }],
  ['the inspector in a range', 'inspect', { node: 0, measure: 'cpu', range: { from: 1e6, to: 2e6 } }],
])('%s takes every column that it orders, and answers as it does without them', async (_, method, params) => {
  const bytes = fixtureBytes('build-16.5');
  const queries = readBytes(bytes);
  const { spareColumns } = queries.store;
  const ordered = vi.spyOn(spareColumns, 'expect');
  const taken = vi.spyOn(spareColumns, 'take');
  const expected = queries.ask(method, params);
  const [count, length] = ordered.mock.calls[0];
  expect(count).toBeGreaterThan(5);
  expect(taken.mock.calls.length).toBeGreaterThanOrEqual(count);

  const helped = readBytes(bytes);
  // Too short on purpose: a trace may grow between an order and its use.
  const order = new ColumnOrder(threadFile, count, length >> 1);
  helped.store.spareColumns.order = order;
  await untilSent(order, count);
  expect(helped.ask(method, params)).toEqual(expected);
  expect(order.left).toBe(0);
});
