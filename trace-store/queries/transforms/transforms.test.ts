import { describe, expect, test } from 'vitest';
import { GROUP_TRANSFORMS, NO_NODE } from '../../protocol/index.ts';
import { aggregate, bruteForce, sum } from '../../testing/brute-force.ts';
import { boxesOf, byPath, enter, exit, randomTrace, readBytes, readRows, start, view } from '../../testing/traces.ts';

const below = (span) => span.children.flatMap((child) => [child, ...below(child)]);
const total = (span) => span.value + sum(span.children, total);
const outermost = (spans) => spans.filter((span) => !spans.some((other) => below(other).includes(span)));

/** Each takes a span and the step, and changes what is below that span. */
const BY_HAND = {
  merge(span, step) {
    span.children = span.children.flatMap((child) => {
      BY_HAND.merge(child, step);
      if (child.name !== step.group.title) return [child];
      if (span.isRoot) return [{ ...child, children: [] }, ...child.children];
      span.value += child.value;
      return child.children;
    });
  },
  collapse(span, step) {
    if (span.name === step.group.title) Object.assign(span, { value: total(span), children: [] });
    for (const child of span.children) BY_HAND.collapse(child, step);
  },
  'collapse-recursion'(span, step) {
    span.children = span.children.flatMap((child) => {
      if (child.name !== step.group.title) {
        BY_HAND['collapse-recursion'](child, step);
        return [child];
      }
      const all = [child, ...below(child)];
      for (const one of all) one.children = one.children.filter(({ name }) => name !== child.name);
      return all.filter(({ name }) => name === child.name);
    });
  },
  hide(span, step) {
    span.children = span.children.filter(({ name }) => name !== step.group.title);
    for (const child of span.children) BY_HAND.hide(child, step);
  },
  only(span, step) {
    span.counted &&= (step.spans.kind === 'group' ? span.name : span.module) === step.spans.title;
    if (!span.counted) span.value = 0;
    for (const child of span.children) BY_HAND.only(child, step);
    span.children = span.children.filter((child) => child.counted || child.children.length > 0);
  },
};

describe.each(Array.from({ length: 10 }, (_, seed) => seed + 300))('random trace %i', (seed) => {
  const trace = randomTrace(seed);
  const truth = bruteForce(trace.rows);
  const queries = readBytes(trace.bytes);
  const measure = ['cpu', 'allocations', 'count'][seed % 3];
  const end = truth.endOf(truth.root);
  const range = seed % 2 === 0 ? { from: Math.floor(end / 4), to: Math.floor(end * 0.8) } : null;
  const copyOf = (span, moduleAbove) => {
    const module = span.args.find(([key]) => key === 'name')?.[1] ?? moduleAbove;
    const isRoot = span === truth.root;
    return {
      name: span.name,
      isRoot,
      module,
      value: isRoot ? 0 : truth.self(span, range ?? undefined)[measure],
      alive: !range || (span.start < range.to && truth.endOf(span) >= range.from),
      counted: true,
      children: span.children.map((child) => copyOf(child, module)),
    };
  };
  const untouched = copyOf(truth.root, null);
  const { random } = trace;
  const randomStep = () => {
    const group = { category: 'app', title: ['parse', 'Resolve', 'link', 'emit', 'no such'][random(5)] };
    const kind = [...GROUP_TRANSFORMS, ...GROUP_TRANSFORMS, 'group', 'module'][random(10)];
    if (GROUP_TRANSFORMS.includes(kind)) return { kind, group };
    const name = kind === 'group' ? group : { category: '', title: `[project]/M${random(4)}.js` };
    return { kind: 'only', name: '', spans: { kind, ...name, detail: '' } };
  };

  test('any trail of transforms gives the tree, the table and the callees that are worked out by hand', () => {
    for (let trail = 0; trail < 12; trail++) {
      const transforms = Array.from({ length: 1 + random(4) }, randomStep);
      const root = structuredClone(untouched);
      for (const step of transforms) BY_HAND[step.kind](root, step);
      const countOf = (spans) => spans.filter(({ alive, counted }) => alive && counted).length;
      const figuresOf = (spans) => [sum(outermost(spans), total), sum(spans, ({ value }) => value), countOf(spans)];
      const message = JSON.stringify(transforms);

      const expected = {};
      const visit = (groups, above) => {
        for (const { name, members, children } of groups) {
          if (figuresOf(members)[0] > 0) expected[`${above}/${name}`] = figuresOf(members);
          visit(children, `${above}/${name}`);
        }
      };
      visit(aggregate(root.children), '');
      const boxes = boxesOf(queries, view({ measure, range, transforms }));
      const found = Object.entries(byPath(boxes)).map(([path, box]) => [path, [box.value, box.selfValue, box.count]]);
      expect([boxes[0].value, Object.fromEntries(found)], message).toEqual([total(root), expected]);

      const spans = below(root);
      const sort = { by: 'name', part: 'self', descending: false };
      const { rows } = queries.ask('table', { range, transforms, text: '', sort, offset: 0, limit: 99 });
      const names = new Set(spans.filter((span) => countOf([span])).map(({ name }) => name));
      expect(new Set(rows.map(({ title }) => title)), message).toEqual(names);
      for (const row of rows) {
        const members = spans.filter(({ name }) => name === row.title);
        expect([row.total[measure], row.self[measure], row.count], message).toEqual(figuresOf(members));
        const children = members.flatMap((member) => member.children);
        for (const { title, value } of queries.ask('neighbours', { node: row.node, measure, range, transforms })
          .callees)
          expect(value, message).toBe(figuresOf(children.filter(({ name }) => name === title))[0]);
      }
    }
  });
});

describe('a small build', () => {
  const run = (id, from, to) => [enter(from, id), exit(to, id)];
  const rows = [
    start(0, 1, undefined, 'build'),
    start(1, 2, 1, 'module', { name: '[project]/a.js' }),
    start(2, 3, 2, 'parse'),
    start(3, 4, 1, 'module', { name: '[project]/node_modules/big/b.js' }),
    start(4, 5, 4, 'parse'),
    ...[run(2, 10, 11), run(3, 11, 13), run(4, 13, 17), run(5, 17, 25)].flat(),
  ];
  const queries = readRows(rows);
  const step = (kind, title) => ({ kind, group: { category: 'app', title } });
  const nodeOf = (one, transforms, title) => boxesOf(one, view({ transforms })).find((box) => box.title === title).node;
  const counting = { measure: 'cpu', range: null };

  test('a group is followed to where it stands next, and one that is gone is inspected as it was', () => {
    const to = [step('merge', 'module')];
    const nodes = [nodeOf(queries, [], 'parse'), nodeOf(queries, [], 'module')];
    expect(queries.ask('successors', { nodes, from: [], to })).toEqual([nodeOf(queries, to, 'parse'), NO_NODE]);
    const details = queries.ask('inspect', { ...counting, node: nodes[1], transforms: to });
    expect(details).toMatchObject({ takenOut: true, total: { cpu: 15 } });
  });

  test('the table still adds up to the whole when a top-level group is merged', () => {
    const sort = { by: 'name', part: 'self', descending: false };
    const transforms = [step('merge', 'build'), step('merge', 'module')];
    const { rows, whole } = queries.ask('table', { range: null, transforms, text: '', sort, offset: 0, limit: 9 });
    expect(Object.fromEntries(rows.map(({ title, self }) => [title, self.cpu]))).toEqual({
      build: 0,
      module: 5,
      parse: 10,
    });
    expect(whole.cpu).toBe(15);
  });

  test('an address finds a node of a transformed tree in another reading', () => {
    const transforms = [step('merge', 'module')];
    const addresses = queries.ask('nodeAddresses', { nodes: [nodeOf(queries, transforms, 'parse')] });
    const other = readRows(rows);
    const [node] = other.ask('nodesAt', { addresses: JSON.parse(JSON.stringify(addresses)) });
    expect(other.ask('inspect', { ...counting, node, transforms })).toMatchObject({ title: 'parse', count: 2 });
    expect(other.ask('nodesAt', { addresses: [{ ...addresses[0], title: 'another span' }] })).toEqual([NO_NODE]);
  });

  test('a span stays in its package when the span that names the package is merged away', () => {
    const transforms = [step('merge', 'module')];
    expect(queries.ask('packagesIn', { ...counting, node: 0, transforms })).toEqual([
      { name: 'big', value: 8 },
      { name: '(project)', value: 2 },
    ]);
  });
});
