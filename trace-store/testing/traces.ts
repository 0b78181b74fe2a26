import { encodeTrace } from '../../fixtures/rows.mjs';
import { turbopackFormat } from '../formats/turbopack/turbopack.ts';
import { Queries } from '../queries/queries.ts';
import { Store } from '../store/store.ts';

/** With `afterChunk`, the caller can look at the store while it grows. */
export function readBytes(bytes, { chunk = bytes.length, store = new Store(), afterChunk = (_queries) => {} } = {}) {
  const reader = turbopackFormat.open(store);
  const queries = new Queries(store);
  for (let at = 0; at < bytes.length; at += chunk) {
    reader.push(bytes.subarray(at, at + chunk));
    afterChunk(queries);
  }
  reader.end();
  return queries;
}

export const readRows = (rows, version = 1) => readBytes(encodeTrace(version, rows));

export const start = (time, id, parent, name, values = {}, category = 'app') => ({
  type: 'start',
  time,
  id,
  parent,
  name,
  category,
  values,
});
export const enter = (time, id, thread = 1, heap = undefined) => ({ type: 'enter', time, id, thread, heap });
export const exit = (time, id, thread = 1, heap = undefined) => ({ type: 'exit', time, id, thread, heap });

export const view = (changes = {}) => ({
  tree: 'aggregated',
  fromRoot: true,
  measure: 'cpu',
  order: 'value',
  range: null,
  focus: 0,
  overrides: [],
  search: null,
  ...changes,
});

export const searchFor = (text, changes = {}) => ({ text, value: null, count: null, hide: false, ...changes });

/** A flame graph as objects, by default on a screen so wide that nothing is merged. */
export function boxesOf(queries, treeView, request = {}) {
  const whole = { view: treeView, left: 0, right: 1, pixels: 1e15, firstRow: 0, rowCount: 1e5, selected: -1 };
  const answer = queries.ask('flame', { ...whole, ...request });
  return Array.from(answer.node, (node, at) => ({
    node,
    title: answer.strings[answer.title[at]],
    ...Object.fromEntries(
      ['row', 'left', 'width', 'value', 'selfValue', 'count', 'flags'].map((key) => [key, answer[key][at]]),
    ),
  }));
}

/** Each box under the path of titles that leads to it. Titles lose their module, which a group of one shows. */
export function byPath(boxes) {
  const paths = new Map([[boxes[0], '']]);
  for (const box of boxes.slice(1)) {
    const middle = box.left + box.width / 2;
    const above = boxes.find(({ row, left, width }) => row === box.row - 1 && left <= middle && middle <= left + width);
    paths.set(box, `${paths.get(above)}/${box.title.split(' ')[0]}`);
  }
  return Object.fromEntries(boxes.slice(1).map((box) => [paths.get(box), box]));
}

/** Numbers from 0 up to `limit`, the same for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

const NAMES = ['parse', 'Resolve', 'link', 'emit', 'blocking'];

/**
 * Rows as Turbopack writes them: each thread through a buffer of its own, so that rows come before their span's start.
 * Every span has an argument `n` with its id. Even seeds give v1, odd ones v0.
 */
export function randomTrace(seed, { steps = 400, threadCount = 1 + (seed % 5) } = {}) {
  const random = seeded(seed);
  const version = 1 - (seed % 2);
  const threads = Array.from({ length: threadCount }, (_, at) => ({
    id: at * 50 + 1,
    stack: [],
    buffer: [],
    counters: [0, 0, 0, 0],
  }));
  const rows = [];
  const figure = () => [0, random(64), 8 * random(900), random(10) === 0 ? random(2 ** 33) : 40][random(4)];
  let time = random(1000);
  let ids = 0;
  const switchRow = (thread, type, id) => {
    const heap = [figure(), random(30), figure(), random(9)];
    if (version === 0) {
      thread.counters = thread.counters.map((sum, at) => sum + heap[at]);
      thread.buffer.push({ type: 'counters', time, thread: thread.id, heap: thread.counters });
    }
    thread.buffer.push({ type, time, id, thread: thread.id, heap: version === 1 && random(5) > 0 ? heap : undefined });
  };
  for (let step = 0; step < steps; step++) {
    time += random(200) === 0 ? random(200_000) : [0, 1, random(8), random(90)][random(4)];
    const thread = threads[random(threadCount)];
    const { stack, buffer } = thread;
    const recent = () => ids - random(Math.min(ids, 12));
    const action = ids === 0 ? 0 : random(20);
    if (action < 3) {
      const parent = ids > 0 && random(12) > 0 ? recent() : undefined;
      const name = NAMES[random(random(6) === 0 ? 5 : 4)];
      const values = random(3) === 0 ? { n: ++ids, name: `[project]/M${random(4)}.js` } : { n: ++ids };
      buffer.push(start(Math.max(0, time - (random(9) === 0 ? random(300) : 0)), ids, parent, name, values));
    } else if (action === 3) {
      buffer.push({ type: 'record', id: recent(), values: { layer: `Layer${random(3)}` } });
    } else if (action === 4 && random(3) === 0) {
      const values = { n: `event ${step}`, name: 'gc', duration: random(Math.min(time, 60)) };
      buffer.push({ type: 'event', time, parent: recent(), values });
    } else if (action < 12 && stack.length < 6) {
      stack.push(recent());
      switchRow(thread, 'enter', stack.at(-1));
    } else if (stack.length > 0) {
      const id = random(8) === 0 ? stack[random(stack.length)] : stack.at(-1);
      stack.splice(stack.lastIndexOf(id), 1);
      switchRow(thread, 'exit', id);
    }
    if (random(60) === 0) rows.push(...buffer.splice(0));
  }
  rows.push(...threads.flatMap(({ buffer }) => buffer));
  return { rows, bytes: encodeTrace(version, rows), random, lastTime: time };
}
