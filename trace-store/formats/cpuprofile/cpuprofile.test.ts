import { expect, test } from 'vitest';
import { outline, read, spansOf, summaryOf, warningsOf } from '../testing/read.ts';

const node = (id, functionName, children = [], url = 'file:///app/a.js') => ({
  id,
  callFrame: { functionName, url, lineNumber: id, columnNumber: 0 },
  children,
});
const nodes = [node(1, '(root)', [2, 4], ''), node(2, 'f', [3]), node(3, 'g'), node(4, '(idle)', [], '')];
const profile = { nodes, startTime: 1000, endTime: 1100, samples: [2, 3, 3, 2, 4], timeDeltas: [0, 10, 10, 10, 50] };
const expected = ['a.js f 0-80 self 60', '  a.js g 10-30 self 20', 'v8 (idle) 80-100 self 0'];

test('a sample lasts until the next, the last until the end, and idling is not CPU time', async () => {
  const store = await read(profile);
  expect(outline(store)).toEqual(expected);
  expect(summaryOf(store)).toMatchObject({ format: 'cpuprofile', cpuUs: 80, durationUs: 100, warnings: [] });
  expect(spansOf(store)[0].args).toEqual([['location', 'file:///app/a.js:3:1']]);
});

test("keys may come in any order, or inside the inspector's answer", async () => {
  expect(outline(await read(Object.fromEntries(Object.entries(profile).reverse())))).toEqual(expected);
  expect(outline(await read({ profile }))).toEqual(expected);
});

test('a negative delta puts its sample earlier', async () => {
  expect(outline(await read({ ...profile, samples: [2, 2, 3, 4], timeDeltas: [0, 30, -20, 70] }))).toEqual(expected);
});

test('the older shape has a tree, timestamps, and bounds in seconds', async () => {
  const old = (id, functionName, children = []) => ({ id, functionName, url: 'a.js', lineNumber: 7, children });
  const head = old(1, '(root)', [old(2, 'f', [old(3, '')])]);
  const store = await read({ head, startTime: 1, endTime: 2, samples: [2, 3], timestamps: [1e6, 1.25e6] });
  expect(outline(store)).toEqual(['a.js f 0-1000000 self 250000', '  a.js (anonymous:7) 250000-1000000 self 750000']);
});

test("a package's script is named with its package", async () => {
  const script = [node(1, 'f', [], 'C:\\app\\node_modules\\a\\node_modules\\@scope\\b\\dist\\index.js')];
  expect(spansOf(await read({ nodes: script, samples: [1], timeDeltas: [0] }))[0].name).toBe('@scope/b/index.js f');
});

test('without times, samples or hit counts are spread evenly, with a warning', async () => {
  const hit = nodes.map((each) => ({ ...each, hitCount: [0, 0, 3, 1, 0][each.id] }));
  for (const content of [{ nodes, samples: [2, 2, 2, 3] }, { nodes: hit }]) {
    const store = await read({ startTime: 0, endTime: 100, ...content });
    expect(outline(store)).toEqual(['a.js f 0-100 self 75', '  a.js g 75-100 self 25']);
    expect(warningsOf(store)).toEqual(['no-sample-times']);
  }
});

test('a profile cut in its deltas keeps the samples that have one', async () => {
  const store = await read(JSON.stringify(profile).slice(0, -'0]}'.length));
  expect(outline(store)).toEqual(['a.js f 0-30 self 10', '  a.js g 10-30 self 20']);
  expect(warningsOf(store).sort()).toEqual(['bad-samples', 'cut']);
});

test('unknown nodes, cycles and endless stacks cost no time that was sampled', async () => {
  const cycle = await read({ ...profile, nodes: [node(2, 'f', [3]), node(3, 'g', [2])] });
  expect(summaryOf(cycle)).toMatchObject({ cpuUs: 100, warnings: [{ kind: 'bad-samples', count: 1 }] });
  const chain = Array.from({ length: 5000 }, (_, id) => node(id, 'f', [id + 1]));
  const deep = await read({ ...profile, nodes: chain, samples: [4999], timeDeltas: [0] });
  expect(summaryOf(deep)).toMatchObject({ spans: 1000, cpuUs: 100, warnings: [{ kind: 'deep-stacks', count: 4000 }] });
});

// Bun takes no sample while the program waits. Here it runs `f` for 20 samples, waits, and runs `g` for 5.
const withGap = (otherNodes) => ({
  nodes: [node(1, '(root)', [2, 3], ''), node(2, 'f'), node(3, 'g'), ...otherNodes],
  startTime: 0,
  endTime: 9000,
  samples: [...Array(20).fill(2), ...Array(5).fill(3)],
  timeDeltas: [0, ...Array(19).fill(10), 5010, ...Array(4).fill(10)],
});

test("a gap between Bun's samples, or after the last, is idle time", async () => {
  expect(outline(await read(withGap([])))).toEqual([
    'a.js f 0-200 self 200',
    'v8 (idle) 200-5200 self 0',
    'a.js g 5200-5250 self 50',
    'v8 (idle) 5250-9000 self 0',
  ]);
});

test("a gap between V8's samples is work, since V8 also samples a program that waits", async () => {
  expect(summaryOf(await read(withGap([node(4, '(program)', [], '')]))).cpuUs).toBe(9000);
});

test('a collection stands on the stack that it interrupts, and does not end it', async () => {
  const named = (id, functionName, children) => ({ id, callFrame: { functionName }, children });
  const nodes = [named(1, '(root)', [2, 3, 4]), named(2, 'f'), named(3, '(garbage collector)'), named(4, '(idle)')];
  const profile = {
    nodes,
    startTime: 0,
    endTime: 60,
    samples: [2, 3, 3, 2, 4, 3],
    timeDeltas: [0, 10, 10, 10, 10, 10],
  };
  expect(outline(await read(profile))).toEqual([
    'v8 f 0-40 self 20',
    '  v8 (garbage collector) 10-30 self 20',
    'v8 (idle) 40-50 self 0',
    'v8 (garbage collector) 50-60 self 10',
  ]);
});
