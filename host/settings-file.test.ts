import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { loadSettings } from './settings-file.ts';

const DEFAULTS = { window: null, panes: {}, recentFiles: [], shownProjects: [], recentViews: {} };
let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

test('what is changed is there at the next start, under a version', () => {
  const nested = join(folder, 'not', 'there', 'yet');
  const values = {
    ...DEFAULTS,
    window: { width: 900, height: 700, maximized: true },
    panes: { side: 30 },
    recentFiles: ['/a'],
  };
  expect(loadSettings(nested).current).toEqual(DEFAULTS);
  loadSettings(nested).update(values);
  expect(JSON.parse(readFileSync(join(nested, 'settings.json'), 'utf8'))).toEqual({ version: 1, ...values });
  expect(readdirSync(nested)).toEqual(['settings.json']);
  const settings = loadSettings(nested);
  expect([settings.current, settings.takeNotice()]).toEqual([values, null]);
});

test.each([{}, { recentViews: { '/a': 7 } }])('settings of the first release open whole, with %j too', (more) => {
  const values = {
    window: { width: 1432, height: 901, maximized: false },
    panes: { inspector: 350 },
    recentFiles: ['/home/dev/web/older.bin'],
  };
  writeFileSync(join(folder, 'settings.json'), JSON.stringify({ version: 1, ...values, ...more }));
  const settings = loadSettings(folder);
  expect([settings.current, settings.takeNotice()]).toEqual([{ ...DEFAULTS, ...values }, null]);
});

test('a settings file that is a link, as among dotfiles, is written through', () => {
  const target = join(folder, 'dotfile.json');
  writeFileSync(target, '{"version": 1}');
  symlinkSync(target, join(folder, 'settings.json'));
  loadSettings(folder).addRecent('/a');
  expect(JSON.parse(readFileSync(target, 'utf8')).recentFiles).toEqual(['/a']);
});

test('recent files are the last ten, newest first, each once', () => {
  const settings = loadSettings(folder);
  for (const name of 'abcdefghijklf') settings.addRecent(name);
  expect(settings.current.recentFiles.join('')).toBe('flkjihgedc');
});

test.each([
  ['', /damaged/],
  ['{"version": 1, "panes": {', /damaged/],
  ['null', /damaged/],
  ['{"panes": {}}', /damaged/],
  ['{"version": 1, "recentFiles": [7]}', /damaged/],
  ['{"version": 1, "window": {"width": -5, "height": 1, "maximized": false}}', /damaged/],
  ['{"version": 2, "tabs": []}', /newer version/],
])('%j is set aside whole, with one notice', (content, cause) => {
  writeFileSync(join(folder, 'settings.set-aside-1.json'), 'earlier');
  writeFileSync(join(folder, 'settings.json'), content);
  const settings = loadSettings(folder);
  settings.addRecent('/a');
  const notice = settings.takeNotice();
  expect(notice).toMatch(cause);
  expect(notice).toContain(join(folder, 'settings.set-aside-2.json'));
  expect(settings.takeNotice()).toBeNull();
  expect(readFileSync(join(folder, 'settings.set-aside-1.json'), 'utf8')).toBe('earlier');
  expect(readFileSync(join(folder, 'settings.set-aside-2.json'), 'utf8')).toBe(content);
  expect(loadSettings(folder).current).toEqual({ ...DEFAULTS, recentFiles: ['/a'] });
});

test('a byte-order mark from an editor is no damage', () => {
  writeFileSync(join(folder, 'settings.json'), '\uFEFF{"version": 1, "panes": {"side": 25}}');
  expect(loadSettings(folder).current).toEqual({ ...DEFAULTS, panes: { side: 25 } });
});

test('a folder that cannot be written is reported, and the app goes on', () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  writeFileSync(join(folder, 'file'), '');
  const settings = loadSettings(join(folder, 'file', 'below'));
  settings.addRecent('/a');
  expect(settings.current.recentFiles).toEqual(['/a']);
  expect(log).toHaveBeenCalledWith(expect.stringContaining('could not be saved'));
  log.mockRestore();
});
