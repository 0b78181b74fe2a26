import { expect, test } from 'vitest';
import { menuTemplate } from './menu.ts';

const VIEWS = [
  { id: 'map', label: 'Map' },
  { id: 'list', label: 'List' },
];
const flat = (items) => items.flatMap((item) => [item, ...flat(item.submenu ?? [])]);
const itemsOf = (state, actions = {}) =>
  flat(menuTemplate({ recentFiles: [], views: VIEWS, hasTrace: true, mac: false, ...state }, actions));

test.each([true, false])('no accelerator is a plain key or is used twice (macOS: %s)', (mac) => {
  const accelerators = itemsOf({ mac }).flatMap((item) => item.accelerator ?? []);
  expect(accelerators.length).toBeGreaterThan(10);
  expect(accelerators.filter((keys) => !/^(CmdOrCtrl|Cmd|Ctrl|Alt)\+/.test(keys))).toEqual([]);
  expect(new Set(accelerators).size).toBe(accelerators.length);
});

test('a recent file with an ampersand is shown and opened as it is named', () => {
  const opened = [];
  const items = itemsOf({ recentFiles: ['/R&D/trace'] }, { open: (path) => opened.push(path) });
  items.find((item) => item.label === '/R&&D/trace').click();
  expect(opened).toEqual(['/R&D/trace']);
});

test('the View menu has the views that the page lists, numbered in its order', () => {
  const shown = [];
  const item = itemsOf({}, { showView: (id) => shown.push(id) }).find(({ label }) => label === 'List');
  item.click();
  expect([item.accelerator, shown]).toEqual(['CmdOrCtrl+2', ['list']]);
});

test('without a trace, only what needs none is offered', () => {
  const offered = itemsOf({ hasTrace: false }).filter((item) => item.id && item.enabled !== false);
  expect(offered.map((item) => item.id)).toEqual([
    'open',
    'open-folder',
    'recent',
    'open-sample',
    'show-keys',
    'tracing-guide',
  ]);
});
