import { describe, expect, test } from 'vitest';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { BoxFlag, NO_NODE } from '../../protocol/index.ts';
import { aggregate, bruteForce, callersOf, sum, titleOf } from '../../testing/brute-force.ts';
import {
  boxesOf,
  byPath,
  enter,
  exit,
  randomTrace,
  readBytes,
  readRows,
  searchFor,
  start,
  view,
} from '../../testing/traces.ts';

const valuesOf = (boxes) => Object.fromEntries(Object.entries(byPath(boxes)).map(([path, { value }]) => [path, value]));

describe.each(Array.from({ length: 12 }, (_, seed) => seed + 100))('random trace %i', (seed) => {
  const trace = randomTrace(seed);
  const truth = bruteForce(trace.rows);
  const queries = readBytes(trace.bytes);
  const measure = ['cpu', 'allocations', 'count', 'allocationCount'][seed % 4];
  const end = truth.endOf(truth.root);
  const range = seed % 3 === 0 ? { from: Math.floor(end / 4), to: Math.floor(end * 0.8) } : null;
  const selfValues = new Map(truth.spans.map((span) => [span, truth.self(span, range ?? undefined)[measure]]));
  const self = (span) => selfValues.get(span);
  const total = (span) => self(span) + sum(truth.below(span), self);
  const alive = (span) => !range || (span.start < range.to && truth.endOf(span) >= range.from);
  const outermost = (spans) => spans.filter((span) => !spans.some((other) => truth.below(other).includes(span)));
  const whole = sum(truth.spans, self);

  test('the aggregated tree has the brute-force groups', () => {
    const expected = {};
    const visit = (groups, above) => {
      for (const { name, members, children } of groups) {
        const value = sum(outermost(members), total);
        if (value > 0) expected[`${above}/${name}`] = [value, sum(members, self), members.filter(alive).length];
        visit(children, `${above}/${name}`);
      }
    };
    visit(aggregate(truth.root.children), '');
    const boxes = Object.entries(byPath(boxesOf(queries, view({ measure, range }))));
    expect(Object.fromEntries(boxes.map(([path, box]) => [path, [box.value, box.selfValue, box.count]]))).toEqual(
      expected,
    );
  });

  test('the bottom-up tree has the brute-force callers, and its first row adds up to the root', () => {
    const expected = {};
    for (const span of truth.spans.filter(self)) {
      let path = '';
      for (const name of callersOf(span)) {
        path += `/${name}`;
        expected[path] = (expected[path] ?? 0) + self(span);
      }
    }
    expect(valuesOf(boxesOf(queries, view({ tree: 'bottom-up', measure, range })))).toEqual(expected);
    for (const tree of ['bottom-up', 'bottom-up-spans']) {
      const boxes = boxesOf(queries, view({ tree, measure, range }), { rowCount: 2 });
      expect([boxes[0].value, sum(boxes.slice(1), ({ value }) => value)]).toEqual([whole, whole]);
    }
  });

  test('the table, top and the neighbours of each row have the brute-force sums', () => {
    const sort = { by: measure, part: 'total', descending: true };
    const { rows } = queries.ask('table', { range, text: '', sort, offset: 0, limit: 99 });
    expect(rows.map(({ title }) => title).sort()).toEqual(
      [...new Set(truth.spans.filter(alive).map(({ name }) => name))].sort(),
    );
    rows.forEach((row, at) => {
      const members = truth.spans.filter(({ name }) => name === row.title);
      const expected = [members.filter(alive).length, sum(members, self), sum(outermost(members), total)];
      expect([row.count, row.self[measure], row.total[measure]]).toEqual(expected);
      expect(row.total[measure]).toBeLessThanOrEqual(rows[Math.max(0, at - 1)].total[measure]);
      const details = queries.ask('inspect', { node: row.node, measure, range });
      expect([details.count, details.self[measure], details.total[measure]]).toEqual(expected);
      if (row.count > 1) expect(details.heaviest[0]?.value ?? 0).toBe(Math.max(...members.map(self)));
      else expect(details).toMatchObject({ kind: 'span', title: titleOf(members.find(alive)) });

      const { callers, callees } = queries.ask('neighbours', { node: row.node, measure, range });
      for (const { title, value } of callers) {
        expect(value).toBe(sum(outermost(members.filter(({ parent }) => parent.name === title)), total));
      }
      const children = members.flatMap((member) => member.children).filter(({ name }) => name !== row.title);
      const calleeValue = (name) => sum(outermost(children.filter((child) => child.name === name)), total);
      for (const { name } of children.filter(total))
        expect(callees.find(({ title }) => title === name).value).toBe(calleeValue(name));
    });
    expect(sum(queries.ask('top', { by: 'cpu' }).rows, ({ value }) => value)).toBe(
      sum(truth.spans, (span) => truth.self(span).cpu),
    );
  });

  test('the inspector says the same of every node once members are indexed', () => {
    const indexed = readBytes(trace.bytes);
    indexed.forest.wholeTree().indexMembers();
    const detailsIn = (one) =>
      boxesOf(one, view({ tree: 'bottom-up', measure, range })).map(({ node }) => {
        const { node: _id, path, ...details } = one.ask('inspect', { node, measure, range });
        return details;
      });
    expect(detailsIn(indexed)).toEqual(detailsIn(readBytes(trace.bytes)));
  });

  test.each([
    ['resolve', ['resolve']],
    ['m1.JS parse', ['m1.js', 'parse']],
    ['app, layer2', ['app', 'layer2']],
    ['"P PARSE [pro"', ['p parse [pro']],
    ['nothing', ['nothing']],
  ])('a search for "%s" finds the brute-force spans', (text, words) => {
    const texts = (span) => [`${span.category} ${titleOf(span)}`, ...span.args.map(([, value]) => value)];
    const has = (span, word) => texts(span).some((part) => part.toLowerCase().includes(word.toLowerCase()));
    const matches = truth.spans.filter((span) => alive(span) && words.every((word) => has(span, word)));
    const value = sum(outermost(matches), total);
    const raw = view({ tree: 'raw', measure, range, search: searchFor(text) });
    expect(queries.ask('search', { view: raw })).toEqual({
      spans: matches.length,
      value,
      share: value && value / whole,
    });
    expect(boxesOf(queries, { ...raw, search: searchFor(text, { hide: true }) })[0].value).toBe(value);

    const list = (selected, offset) => queries.ask('matchList', { view: raw, selected, offset, limit: 999 });
    const { rows } = list(NO_NODE, 0);
    expect(rows.map(({ value }) => value)).toEqual(matches.map(total).sort((a, b) => b - a));
    rows.forEach((row, index) => {
      expect(list(row.node, index)).toMatchObject({ selectedIndex: index, rows: rows.slice(index) });
    });

    const lit = boxesOf(queries, raw).filter(({ flags }) => flags & BoxFlag.match);
    expect(lit).toHaveLength(matches.filter(total).length);
    // Depth first: by left edge, and the higher of two with the same edge first.
    lit.sort((a, b) => (Math.abs(a.left - b.left) > 1e-14 ? a.left - b.left : a.row - b.row));
    for (const backwards of [false, true]) {
      const order = backwards ? [...lit].reverse() : lit;
      let from = NO_NODE;
      for (const box of [...order, ...order.slice(0, 1)]) {
        from = queries.ask('nextMatch', { view: raw, from, backwards }).node;
        expect(from).toBe(box.node);
      }
    }
  });

  test.each(['raw', 'aggregated', 'bottom-up'])(
    '%s: every box can be found again, and a narrow screen loses no width',
    (tree) => {
      const treeView = view({
        tree,
        measure,
        range,
        fromRoot: seed % 2 === 0,
        order: ['value', 'start', 'name'][seed % 3],
      });
      const boxes = boxesOf(queries, treeView);
      for (const { node, row, left, width } of boxes)
        expect(queries.ask('locate', { view: treeView, node })).toEqual({ node, row, left, width });
      const narrow = boxesOf(queries, treeView, { pixels: 30 });
      expect(narrow.filter(({ node }) => node !== NO_NODE)).toEqual(boxes.filter(({ width }) => width >= 2 / 30));
      expect(sum(narrow, ({ row, value }) => (row === 1 ? value : 0))).toBe(whole);
      const inWindow = ({ left, width }) => left < 0.6123 && left + width > 0.4123;
      expect(boxesOf(queries, treeView, { left: 0.4123, right: 0.6123 })).toEqual(boxes.filter(inWindow));
    },
  );
});

describe('a small build', () => {
  const run = (id, from, to) => [enter(from, id), exit(to, id)];
  const rows = [
    start(0, 1, undefined, 'build'),
    start(1, 2, 1, 'parse', { name: 'b.js' }),
    start(2, 3, 1, 'parse', { name: 'Änderung.js' }),
    start(3, 4, 1, 'emit'),
    start(4, 5, 2, 'lex'),
    start(5, 6, 3, 'lex'),
    ...[run(2, 10, 20), run(3, 20, 50), run(4, 50, 55), run(5, 55, 57), run(6, 57, 60)].flat(),
  ];
  const queries = readRows(rows);
  const titles = (changes, row) =>
    boxesOf(queries, view(changes)).flatMap((box) => (box.row === row ? [box.title] : []));
  const nodeOf = (changes, title) => boxesOf(queries, view(changes)).find((box) => box.title === title).node;
  const [build, small, parse] = [nodeOf({}, 'build'), nodeOf({ tree: 'raw' }, 'parse b.js'), nodeOf({}, 'parse')];

  test('orders', () => {
    expect(titles({ tree: 'raw', order: 'start' }, 2)).toEqual(['parse b.js', 'parse Änderung.js', 'emit']);
    expect(titles({ tree: 'raw', order: 'value' }, 2)).toEqual(['parse Änderung.js', 'parse b.js', 'emit']);
    expect(titles({ order: 'name' }, 2)).toEqual(['emit', 'parse']);
  });

  test('a node can take its own tree, for itself or all below it', () => {
    const overrides = (inherit) => ({ tree: 'raw', overrides: [{ node: 0, tree: 'aggregated', inherit }] });
    expect(titles(overrides(false), 2)).toHaveLength(3);
    expect(titles(overrides(true), 2)).toEqual(['parse', 'emit']);
    expect(titles({ overrides: [{ node: parse, tree: 'raw', inherit: false }] }, 3)).toEqual([
      'parse Änderung.js',
      'parse b.js',
    ]);
  });

  test('focus, breadcrumb and arrow keys', () => {
    const request = {
      view: view({ focus: parse }),
      left: 0,
      right: 1,
      pixels: 999,
      firstRow: 0,
      rowCount: 9,
      selected: -1,
    };
    expect(queries.ask('flame', request)).toMatchObject({
      total: 45,
      rows: 2,
      breadcrumb: [{ title: 'build' }, { title: 'parse' }],
    });
    const step = (node, direction) => queries.ask('step', { view: view(), node, direction })?.node ?? null;
    const steps = [step(parse, 'parent'), step(build, 'child'), step(parse, 'next'), step(parse, 'previous')];
    expect(steps).toEqual([build, parse, nodeOf({}, 'emit'), null]);
  });

  test('a span is selected through its group, and a group through its members', () => {
    const selected = (changes, node) =>
      boxesOf(queries, view(changes), { selected: node }).flatMap((box) =>
        box.flags & BoxFlag.selected ? [box.title] : [],
      );
    expect(selected({}, small)).toEqual(['parse']);
    expect(selected({ tree: 'raw' }, parse)).toEqual(['parse Änderung.js', 'parse b.js']);
    expect(selected({ tree: 'bottom-up' }, small)).toEqual(['parse']);
  });

  test('thresholds apply to boxes, and case is ignored beyond ASCII', () => {
    const lit = (changes) =>
      boxesOf(queries, view(changes)).flatMap((box) => (box.flags & BoxFlag.match ? [box.title] : []));
    expect(lit({ search: searchFor('', { count: { op: 'gt', value: 1 } }) })).toEqual(['parse', 'lex']);
    expect(lit({ search: searchFor('', { value: { op: 'lt', value: 6 } }) })).toEqual(['emit', 'lex']);
    expect(lit({ tree: 'bottom-up', search: searchFor('', { value: { op: 'gt', value: 39 } }) })).toEqual(['parse']);
    expect(lit({ tree: 'raw', search: searchFor('änd') })).toEqual(['parse Änderung.js']);
  });

  test('a term with = finds arguments, and names sort by title', () => {
    const layered = readRows([
      start(0, 1, undefined, 'z', { layer: 'app-rsc' }, 'a'),
      start(1, 2, undefined, 'y', { layer: 'ssr' }, 'b'),
    ]);
    const names = (query) => layered.ask('querySpans', { aggregated: false, ...query }).spans.map(({ name }) => name);
    expect([names({ search: 'yer=app' }), names({ search: 'layer=rsc' }), names({ sort: 'name' })]).toEqual([
      ['a z'],
      [],
      ['b y', 'a z'],
    ]);
    expect(layered.ask('search', { view: view({ search: searchFor('LAYER=SS') }) }).spans).toBe(1);
  });

  test("a group's first member is the one that starts first", () => {
    const parents = [start(0, 1, undefined, 'p'), start(1, 2, undefined, 'p')];
    const late = readRows([...parents, start(50, 3, 1, 'a'), start(20, 4, 1, 'b'), start(10, 5, 2, 'a')]);
    const { children } = late.ask('querySpans', { depth: 2 }).spans[0];
    expect(children.map(({ name, startRelativeToParent }) => [name, startRelativeToParent])).toEqual([
      ['app a', 1000],
      ['app b', 2000],
    ]);
  });

  test('a rate is per second of corrected duration, and a span that only waits has none', () => {
    const allocating = (id, from) => [enter(from, id), exit(from + 500, id, 1, [1032, 5, 0, 0])];
    const two = readRows([
      start(0, 1, undefined, 'work'),
      start(0, 2, undefined, 'blocking'),
      ...allocating(1, 0),
      ...allocating(2, 500),
    ]);
    expect(boxesOf(two, view({ measure: 'allocationRate' })).slice(1)).toMatchObject([{ title: 'work', value: 2e6 }]);
  });

  test('ids hold while the trace grows', () => {
    const bytes = encodeTrace(1, [...rows, start(0, 7, 1, 'parse'), ...run(7, 70, 100)]);
    let early = null;
    const afterChunk = (growing) => {
      early ??= boxesOf(growing, view()).find(({ title }) => title === 'parse');
    };
    const grown = readBytes(bytes, { chunk: bytes.length - 8, afterChunk });
    expect([early.value, grown.ask('inspect', { node: early.node, measure: 'cpu', range: null }).total.cpu]).toEqual([
      45, 75,
    ]);
  });

  test("the query's ids lead to the children of all members, and pages are clamped", () => {
    const ask = (query) => queries.ask('querySpans', query);
    const [group] = ask({ search: 'parse' }).spans;
    expect(group).toMatchObject({ count: 2, totalCpuDuration: 4500, avgCpuDuration: 2250, cpuDuration: 1200 });
    expect(ask({ parent: group.id }).spans).toMatchObject([{ name: 'app lex', count: 2 }]);
    expect(ask({ parent: group.id, aggregated: false }).totalCount).toBe(2);
    const [span] = ask({ search: 'b.js', aggregated: false }).spans;
    expect(ask({ parent: span.id, aggregated: false }).spans).toMatchObject([
      { cpuDuration: 200, startRelativeToParent: 300 },
    ]);
    expect(ask({ search: 'app', aggregated: false, maxDepth: 2, pageSize: 3, page: 9 })).toMatchObject({
      page: 2,
      totalCount: 4,
    });
    expect(() => ask({ parent: 'a999' })).toThrow(/no span or group with the id a999/);
  });
});
