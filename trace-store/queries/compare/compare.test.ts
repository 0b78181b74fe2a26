import { expect, test } from 'vitest';
import { matchGroups } from '../../../diagnosis/words/group-matching.ts';
import { formatPercentChange, largestChanges, pairGroups, pairPackages } from '../../../diagnosis/words/index.ts';
import { fixture } from '../../../fixtures/index.mjs';
import { read } from '../../formats/testing/read.ts';
import { readTrace } from '../../session/read-trace.ts';
import { BUILD, LATER_BUILD } from '../testing/paper-builds.ts';
import { profile } from './profile.ts';

const profileOf = async (bytes, by = undefined, limits = undefined) =>
  profile((await read(bytes)).snapshot(), { by, withTree: true }, limits);
const changes = (pairing, unit = 1e3) =>
  largestChanges(pairing).map((row) => [row.title, row.before / unit, row.after / unit]);

test('groups are matched across versions, and the largest change comes first', async () => {
  const pairing = pairGroups(await profileOf(BUILD), await profileOf(LATER_BUILD));
  expect(changes(pairing)).toEqual([
    ['analyze module', 210, 910],
    ['module', 600, 300],
    ['emit', 190, 230],
  ]);
  expect(pairing.rows.find(({ title }) => title === 'build')).toMatchObject({
    category: 'next_napi_bindings::project',
    formerly: { category: 'next_swc_napi::project' },
  });
});

test('packages are matched between pnpm and npm', async () => {
  const [before, after] = [await profileOf(BUILD, 'allocations'), await profileOf(LATER_BUILD, 'allocations')];
  expect(changes(pairPackages(before, after), 1e6)).toEqual([
    ['three', 0, 200],
    ['react-dom', 40, 0],
  ]);
});

test('a profile that is cut still adds up, and keeps the largest nodes', async () => {
  const { groups, packages, tree } = await profileOf(BUILD, 'cpu', { rows: 2, nodes: 4 });
  expect(groups.map(({ title, value }) => [title, value / 1e3])).toEqual([
    ['module', 600],
    ['analyse module', 210],
    ['(other groups)', 340],
  ]);
  expect(packages.map(({ value }) => value / 1e3)).toEqual([310, 300, 540]);
  // The root, build, module and analyse module; emit, with 190, is the first to go.
  expect([...tree.total]).toEqual([1150e3, 1150e3, 860e3, 210e3]);
  expect([[...tree.parent].slice(1), [...tree.group].slice(1), tree.floor]).toEqual([[0, 1, 2], [2, 0, 1], 190e3]);
});

const named = (...names) => names.map((name) => ({ category: name.split('|')[0], title: name.split('|')[1] }));

test.each([
  ['a moved group', ['fs|read file'], ['fs::disk|read file'], [0]],
  ['a trait in a task’s name', ['f|turbo_tasks_fs::Disk::read'], ['f|<Disk as FileSystem>::read'], [0]],
  ['two of one title, by their modules', ['old::a|run', 'old::b|run'], ['new::b|run', 'new::a|run'], [1, 0]],
  ['nothing where there is a choice', ['core::x|chunking'], ['web::y|chunking', 'node::z|chunking'], [-1]],
  ['nothing to a group that is taken', ['web::y|chunking', 'node::z|chunking'], ['web::y|chunking'], [0, -1]],
])('matches %s', (_, before, after, matches) => {
  expect(matchGroups(named(...before), named(...after), true)).toEqual(matches);
});

test('outside Turbopack, where a category is a file, only equal names match', () => {
  expect(matchGroups(named('a.js|run', 'a.js|stop'), named('b.js|run', 'a.js|stop'), false)).toEqual([-1, 1]);
});

test('real traces: renamed crates and spellings match, and a trace equals itself', async () => {
  const real = async (name) => profile((await readTrace(fixture(name))).snapshot(), { withTree: false });
  const [old, recent] = [await real('dev-14.2'), await real('dev-16.5')];
  expect([old.total, recent.total]).toEqual([6_029_414, 4_735_412]);
  const { rows } = pairGroups(old, recent);
  const formerly = (title) => rows.find((row) => row.title === title).formerly;
  expect(formerly('analyze ecmascript module').title).toBe('analyse ecmascript module');
  expect(formerly('read file').category).toBe('turbo_tasks_fs');
  const again = await real('dev-16.5');
  expect([changes(pairGroups(recent, again)), changes(pairPackages(recent, again))]).toEqual([[], []]);
});

test.each([
  [200, 250, '+25.0%'],
  [200, 50, '-75.0%'],
  [100, 400, '+300%'],
  [100_000, 100_010, '+0.010%'],
  [0, 5, 'new'],
  [5, 0, 'gone'],
  [0, 0, '0%'],
])('from %d to %d is %s', (before, after, text) => {
  expect(formatPercentChange(before, after)).toBe(text);
});
