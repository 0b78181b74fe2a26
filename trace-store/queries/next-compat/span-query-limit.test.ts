import { expect, test } from 'vitest';
import { Store } from '../../store/store.ts';
import { Queries } from '../queries.ts';

test('an answer of more than 250,000 spans is refused, and its smaller forms are not', () => {
  const store = new Store();
  store.describe({ format: 'test', ticksPerUs: 1, hasTime: true, hasHeap: false });
  const start = (parent, name) => {
    const span = store.reserveSpan();
    store.startSpan(span, parent, 0, 'app', name);
    return span;
  };
  const inner = start(start(0, 'outer'), 'inner');
  for (let count = 0; count < 249_999; count++) start(inner, 'leaf');
  const ask = (query) => new Queries(store).ask('querySpans', query).spans[0].children[0].children;

  expect(() => ask({ aggregated: false, depth: 3 })).toThrow('more than 250,000 spans');
  expect(ask({ aggregated: false, depth: 2 })).toEqual([]);
  expect(ask({ depth: 3 })).toMatchObject([{ count: 249_999 }]);
});
