import { describe, expect, test } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { SUMS } from '../../protocol/index.ts';
import { Queries } from '../../queries/queries.ts';
import { Forest } from '../../queries/trees/forest.ts';
import { NodeIds } from '../../queries/trees/node-ids.ts';
import { enter, exit, randomTrace, readBytes, seeded, start } from '../../testing/traces.ts';
import { TOP_LEVEL } from '../builder.ts';
import { Snapshot } from '../snapshot/snapshot.ts';
import { Store } from '../store.ts';

/** All that one snapshot can hand to the next. */
function contentsOf(forest, range = null) {
  const { tree, startTicks, endTicks, whole } = forest.snapshot;
  const ranged = forest.snapshot.measures(range);
  const { size, span, parent, after, label, position, orphans, absent, firstTick } = tree;
  const contents = { span, parent, after, label, position, absent: Int32Array.from(absent).sort() };
  Object.assign(contents, { starts: startTicks.subarray(0, size), ends: endTicks.subarray(0, size) });
  for (const name of SUMS) contents[name] = whole.column(name).sums;
  for (const name of [...SUMS, 'alive']) {
    contents[`${name} in range`] = ranged.column(name).sums;
    contents[`${name} in range, by slot`] = forest.wholeTree().sums(ranged.column(name)).selfBySlot;
  }
  for (const apart of [false, true]) {
    const groups = forest.wholeTree(apart);
    const members = groups.members.subarray(0, groups.size * 2);
    contents[`slots ${apart}`] = groups.slots;
    contents[`members ${apart}`] = members;
    contents[`firsts ${apart}`] = members.map((count, slot) => count && groups.firstIn(slot));
    contents[`parents ${apart}`] = groups.parent.subarray(0, groups.size);
    contents[`groups ${apart}`] = groups.group.subarray(0, groups.size);
    for (const name of SUMS) contents[`${name} ${apart}`] = groups.sums(whole.column(name)).selfBySlot;
  }
  return { ...contents, counts: Float64Array.of(size, orphans, firstTick) };
}

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** Compares a snapshot with one built from nothing, and returns whether it grew from the one before. */
function checkAgainstFresh(queries, range = null) {
  queries.refresh();
  const { store, stretches, change } = queries.snapshot;
  const found = contentsOf(queries.forest, range);
  const expected = contentsOf(new Forest(new Snapshot(store, stretches), new NodeIds()), range);
  expect(Object.keys(expected).filter((key) => !bytesOf(found[key]).equals(bytesOf(expected[key])))).toEqual([]);
  return change !== null;
}

function shareGrown(bytes, chunk) {
  const outcomes = [];
  readBytes(bytes, { chunk, afterChunk: (queries) => outcomes.push(checkAgainstFresh(queries)) });
  return outcomes.filter(Boolean).length / outcomes.length;
}

describe('a snapshot that grew from the one before is the same as one built anew', () => {
  test.each(Array.from({ length: 30 }, (_, seed) => seed))('random trace %i', (seed) => {
    const { bytes, random } = randomTrace(seed, { steps: 900 });
    expect(shareGrown(bytes, 60 + random(200))).toBeGreaterThan(0.5);
  });

  test.each([
    ['dev-16.5', 40],
    ['dev-14.2', 25],
    ['build-16.5', 40],
  ])('%s, in %i steps', (name, steps) => {
    const bytes = fixtureBytes(name);
    expect(shareGrown(bytes, Math.ceil(bytes.length / steps))).toBeGreaterThan(0.5);
  });

  test('where memory is too short to keep what tracing took off each span', () => {
    const { bytes } = randomTrace(3, { steps: 900 });
    const outcomes = [];
    const afterChunk = (queries) => {
      queries.store.columnMemory.most = 1;
      outcomes.push(checkAgainstFresh(queries));
    };
    readBytes(bytes, { chunk: 150, afterChunk });
    expect(outcomes).toContain(true);
  });

  test('damaged traces, in which spans are lost, start twice or are their own ancestors', () => {
    for (let seed = 0; seed < 25; seed++) {
      const { rows, random } = randomTrace(seed, { steps: 300 });
      const damaged = rows.flatMap((row) => {
        if (row.type !== 'start' || random(5) > 0) return [row];
        return [[], [row, row], [{ ...row, parent: 1 + random(50) }]][random(3)];
      });
      shareGrown(encodeTrace(1 - (seed % 2), damaged), 30 + random(200));
    }
  });

  test('in a range that the new time lies beyond, too', () => {
    const { bytes, lastTime } = randomTrace(2, { steps: 160_000 });
    const range = { from: lastTime * 0.05, to: lastTime * 0.2 };
    let carried = 0;
    const afterChunk = (queries) => {
      queries.refresh();
      carried += Number(queries.snapshot.computedColumns.length > queries.snapshot.whole.computed.size);
      checkAgainstFresh(queries, range);
    };
    readBytes(bytes, { chunk: Math.ceil(bytes.length / 30), afterChunk });
    expect(carried).toBeGreaterThan(3);
  });

  test('a span that ended before a range is alive in it once it has a later child', () => {
    const busy = Array.from({ length: 40_000 }, (_, at) => [enter(100 + at * 2, 2), exit(101 + at * 2, 2)]).flat();
    const rows = [
      start(0, 1, undefined, 'early'),
      start(50, 3, undefined, 'leaf'),
      start(90, 2, undefined, 'busy'),
      ...busy,
    ];
    const late = [start(99_000, 4, 1, 'late'), start(99_000, 5, 3, 'late')];
    const found = [];
    const afterChunk = (queries) => {
      checkAgainstFresh(queries, { from: 40, to: 200 });
      found.push(queries.snapshot.measures({ from: 40, to: 200 }).column('alive').total(0));
    };
    readBytes(encodeTrace(1, [...rows, ...late]), { chunk: encodeTrace(1, rows).length, afterChunk });
    expect(found).toEqual([2, 3]);
  });

  test('a name that comes late moves a task, and all below it, to another group', () => {
    const task = (id, parent) => [
      start(id, id, parent, 'turbo_tasks::function'),
      enter(id * 10, id),
      exit(id * 11, id),
    ];
    const named = (id) => ({ type: 'record', id, values: { name: `f${id % 2}` } });
    const rows = [task(1), task(2, 1), task(3, 1), task(4, 2), task(5), named(2), named(1), named(5), named(4)].flat();
    expect(shareGrown(encodeTrace(1, rows), 7)).toBeGreaterThan(0.5);
  });

  test.each([1, 2, 3, 4, 5, 6])('self time is added and taken back (seed %i)', (seed) => {
    const random = seeded(seed);
    const store = new Store();
    store.describe({ format: 'test', ticksPerUs: 1, hasTime: true, hasHeap: false });
    const queries = new Queries(store);
    const spans = [];
    const add = (parent, from) => {
      const span = { index: store.reserveSpan(), parent, from };
      store.startSpan(span.index, parent?.index ?? TOP_LEVEL, from, '', `step ${random(3)}`);
      return spans[spans.push(span) - 1];
    };
    const owned = new Map();
    for (let step = 0; step < 60; step++) {
      const chosen = spans[random(spans.length + 1)];
      if (chosen && random(2) === 0) {
        const from = chosen.from + random(30);
        const to = from + random(30);
        store.withdrawInterval(chosen.index, from, to);
        owned.set(chosen, owned.get(chosen)?.filter((tick) => tick < from || tick >= to) ?? []);
      } else {
        const span = add(chosen, (chosen?.from ?? 0) + random(500));
        store.addLooseInterval(span.index, span.from, span.from + 40);
        owned.set(
          span,
          Array.from({ length: 40 }, (_, at) => span.from + at),
        );
      }
      expect(checkAgainstFresh(queries)).toBe(step > 0);
    }
    const { tree, whole } = queries.snapshot;
    for (const span of spans) {
      const at = tree.position[span.index];
      const found = [tree.span[tree.parent[at]], whole.column('cpu').self(at)];
      expect(found).toEqual([span.parent?.index ?? TOP_LEVEL, owned.get(span)?.length ?? 0]);
    }
    const ticks = [...owned.values()].flat();
    expect(queries.ask('concurrency', { from: 0, to: 2 ** 16, parts: 1 })[0] * 2 ** 16).toBe(ticks.length);
    expect(whole.column('duration').total(0)).toBeCloseTo(new Set(ticks).size, 0);
  });
});

test('a range has the same figures in memory that other ranges have used', () => {
  const { bytes, lastTime } = randomTrace(6);
  const detailsOf = (queries, range) => queries.ask('inspect', { node: 0, measure: 'cpu', range });
  const reused = readBytes(bytes);
  for (const [from, to] of [
    [0.1, 0.9],
    [0.5, 0.6],
    [0, 0.3],
    [0.2, 1],
    [0.1, 0.9],
  ]) {
    const range = { from: from * lastTime, to: to * lastTime };
    expect(detailsOf(reused, range)).toEqual(detailsOf(readBytes(bytes), range));
  }
});

test('a snapshot that is kept stays as it was', () => {
  const { bytes } = randomTrace(4);
  let kept = null;
  const afterChunk = (queries) => {
    queries.refresh();
    if (kept) return;
    queries.snapshot.kept = true;
    kept = { forest: queries.forest, contents: structuredClone(contentsOf(queries.forest)) };
  };
  const { snapshot } = readBytes(bytes, { chunk: bytes.length >> 1, afterChunk });
  expect(snapshot.spanCount).toBeGreaterThan(kept.forest.snapshot.spanCount);
  expect(contentsOf(kept.forest)).toEqual(kept.contents);
});
