import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BuildQueries } from '../../../diagnosis/queries.ts';
import { clockOriginUs } from '../../formats/common/clock.ts';
import { read } from '../../formats/testing/read.ts';
import { view } from '../../testing/traces.ts';
import { StableIds } from './stable-ids.ts';

const X = (name, ts, dur, rest = {}) => ({ ph: 'X', name, ts, dur, pid: 1, tid: 1, ...rest });

async function open(content) {
  let store = await read(content);
  const ids = new StableIds(new BuildQueries(store));
  const boxes = (changes = {}) => {
    const request = { left: 0, right: 1, pixels: 1e9, firstRow: 0, rowCount: 99, selected: -1 };
    const { node, title, strings, value } = ids.ask('flame', {
      ...request,
      view: view({ measure: 'cpu', ...changes }),
    });
    return [...node].map((id, box) => ({ id, title: strings[title[box]], value: value[box] }));
  };
  return {
    ids,
    boxes,
    idOf: (title, changes = {}) => boxes(changes).find((box) => box.title === title).id,
    inspect: (node) => ids.ask('inspect', { node, measure: 'cpu', range: null }),
    async readAgain(grown) {
      const next = await read(grown);
      ids.carryOver(new BuildQueries(next), clockOriginUs(store) - clockOriginUs(next));
      store = next;
    },
  };
}

const BUILD = [X('build', 100, 100), X('parse', 100, 30), X('read', 105, 20), X('parse', 140, 30), X('emit', 180, 9)];
const EARLIER = [X('start', 0, 50), X('load', 1, 5), X('load', 10, 5)];

test('every span keeps its id through any number of readings, and no two share one', async () => {
  // Few names and starts, so that most spans differ only in their argument.
  const shape = fc.tuple(fc.constantFrom('a', 'b'), fc.nat(5), fc.integer({ min: 1, max: 9 }), fc.nat(2));
  const steps = fc.array(fc.array(shape, { minLength: 1, maxLength: 6 }), { minLength: 2, maxLength: 4 });
  const property = fc.asyncProperty(steps, async (batches) => {
    const events = [];
    const known = new Map();
    let trace = null;
    for (const batch of batches) {
      for (const [name, ts, dur, tid] of batch)
        events.push(X(name, ts + 0.001, dur, { tid, args: { n: events.length } }));
      if (trace) await trace.readAgain(events);
      trace ??= await open(events);
      const spans = trace.boxes({ tree: 'raw', measure: 'count' }).slice(1);
      for (const { id } of spans) if (!known.has(id)) known.set(id, trace.inspect(id).args);
      expect(known.size).toBe(events.length);
      for (const [id, args] of known) expect(trace.inspect(id).args).toEqual(args);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a focus, an override and a bottom-up caller stay on their groups', async () => {
  const trace = await open(BUILD);
  const parse = trace.idOf('parse');
  const caller = trace.boxes({ tree: 'bottom-up', focus: trace.idOf('read', { tree: 'bottom-up' }) })[1].id;
  await trace.readAgain([...BUILD, ...EARLIER]);
  expect(trace.idOf('parse')).toBe(parse);
  expect(trace.inspect(caller).path.map(({ title }) => title)).toEqual(['read']);
  const overrides = [{ node: parse, tree: 'raw', inherit: false }];
  expect(trace.boxes({ focus: parse, overrides }).map(({ title, value }) => `${title} ${value}`)).toEqual([
    'parse 60',
    'parse 30',
    'parse 30',
    'read 20',
  ]);
});

test('a group is followed when a late span comes between it and its parent', async () => {
  const trace = await open(BUILD);
  const parse = trace.idOf('parse');
  expect(trace.inspect(parse).count).toBe(2);
  await trace.readAgain([...BUILD, X('compile', 100, 75)]);
  expect(trace.inspect(parse)).toMatchObject({
    title: 'parse',
    count: 2,
    path: [{ title: 'build' }, { title: 'compile' }],
  });
});

test('a span is found though it gained an argument', async () => {
  const begin = { ph: 'B', name: 'task', ts: 300, pid: 1, tid: 1 };
  const trace = await open([...BUILD, begin, X('last', 310, 1)]);
  const task = trace.idOf('task');
  await trace.readAgain([
    ...BUILD,
    begin,
    X('last', 310, 1),
    ...EARLIER,
    { ...begin, ph: 'E', ts: 320, args: { ok: 1 } },
  ]);
  expect(trace.inspect(task)).toMatchObject({ title: 'task', start: 300, args: [['ok', '1']] });
});

test("a profile's calls are found once their times have come; a focus that is gone is the whole trace", async () => {
  const node = (id, functionName, children) => ({ id, callFrame: { functionName, url: '' }, children });
  const nodes = [node(1, '(root)', [2, 3, 4]), node(2, 'f', []), node(3, 'g', []), node(4, 'h', [])];
  const profile = { nodes, startTime: 0, endTime: 90, samples: [2, 3, 4] };
  const trace = await open(profile);
  const [g, h] = [trace.idOf('g'), trace.idOf('h')];
  await trace.readAgain({ ...profile, timeDeltas: [5, 7] });
  expect(trace.inspect(g)).toMatchObject({ title: 'g', start: 7 });
  expect(trace.boxes({ focus: h })[0].title).toBe('Whole trace');
});

test("a finding's subject keeps its spans", async () => {
  const args = { name: '[project]/node_modules/left/a.js', bytes: 5 };
  const events = [X('parse', 100, 30, { args }), X('emit', 140, 9)];
  const trace = await open(events);
  const subjectsOf = (data) =>
    data && typeof data === 'object' ? (data.subject ? [data.subject] : Object.values(data).flatMap(subjectsOf)) : [];
  const subjects = () =>
    subjectsOf([
      trace.ids.ask('findings', { range: null, by: 'cpu', limit: 99 }),
      trace.ids.ask('profile', { by: 'cpu', withTree: false }),
    ]);
  const counting = { measure: 'cpu', range: null };
  const only = (subject) => trace.ids.ask('onlyTransform', { ...counting, subject, name: '' }).transform;
  const cpuOf = (subject) => trace.ids.ask('inspect', { ...counting, node: 0, transforms: [only(subject)] }).total.cpu;
  const ofParse = subjects().filter((subject) => cpuOf(subject) === 30);
  expect(new Set(ofParse.map(({ kind }) => kind))).toEqual(new Set(['group', 'module', 'package', 'counter']));
  await trace.readAgain([X('load', 0, 7, { args: { size: 1, name: '[project]/node_modules/right/b.js' } }), ...events]);
  expect(ofParse.map(cpuOf)).toEqual(ofParse.map(() => 30));
  const now = subjects();
  expect(new Set(now.filter((subject) => cpuOf(subject) === 7).map(({ kind }) => kind)).size).toBe(4);
});

test("the hosted viewer's ids hold too", async () => {
  const trace = await open(BUILD);
  const rect = { x: 0, width: 1e5, y: 0, height: 9, pixels: 1e5, text: '', hide: false, overrides: [] };
  const request = { ...rect, tree: 'aggregated', order: 'value', fromRoot: true, measure: 'cpu' };
  const idOf = (title) =>
    trace.ids
      .ask('viewerLines', { ...request, valueFilter: null, countFilter: null })
      .lines.flat()
      .find(({ t }) => t.endsWith(title)).id;
  const before = ['parse', 'emit'].map(idOf);
  await trace.readAgain([...BUILD, ...EARLIER]);
  expect(['parse', 'emit'].map(idOf)).toEqual(before);
  expect(trace.ids.ask('viewerDetails', { node: Number(before[1]) }).cpu).toBe(900);
});
