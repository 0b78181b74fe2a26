import { expect, test } from 'vitest';
import { layOut, rowsWanted } from './layout.ts';

const track = (name, rows, busyUs, changes = {}) => ({
  ...{ key: name, name, kind: 'thread', process: null, rows, busyUs, totalUs: busyUs, crowdedOut: 0 },
  ...changes,
});
const choices = (changes = {}) => ({ all: null, opened: [], folded: [], pinned: [], hidesIdle: null, ...changes });
const outline = (bands) => bands.map(({ top, rows, track, group }) => `${top} ${(track ?? group).name} ${rows}`);

test('the busy threads share the room, and a shallow one leaves its share to the others', () => {
  const tracks = [track('a', 50, 100), track('b', 3, 90), track('c', 50, 80), track('minor', 9, 1)];
  expect(outline(layOut(tracks, choices(), 30).others)).toEqual(['0 a 13', '13 b 3', '16 c 13', '29 minor 1']);
  const chosen = choices({ opened: ['a'], folded: ['b'], pinned: ['minor'] });
  expect(outline(layOut(tracks, chosen, 30).others)).toEqual(['0 a 50', '50 b 1', '51 c 13']);
  expect(outline(layOut(tracks, chosen, 30).pinned)).toEqual(['0 minor 1']);
});

test('of many threads one is open, and the idle ones are hidden unless pinned or asked for', () => {
  const pool = Array.from({ length: 12 }, (_, at) => track(`t${at}`, 4, at === 0 ? 10 : 1000));
  const tracks = [...pool, track('idle', 4, 4), track('pinned', 4, 0), track('found', 4, 0)];
  const { others, idleCount } = layOut(tracks, choices({ pinned: ['pinned'] }), 40, 'found');
  expect(others.filter(({ isOpen }) => isOpen).map(({ track }) => track.name)).toEqual(['t1']);
  expect([others.at(-2).track.name, others.at(-1).track.name, idleCount]).toEqual(['t11', 'found', 1]);
});

test('only the rows in sight are asked for', () => {
  const { others } = layOut([track('a', 100, 1), track('b', 100, 1), track('c', 100, 1)], choices({ all: 'open' }), 30);
  expect(rowsWanted(others, { pixels: 500, firstRow: 90, rowCount: 40 })).toEqual([
    { track: 'a', firstRow: 90, rowCount: 10 },
    { track: 'b', firstRow: 0, rowCount: 30 },
  ]);
});
