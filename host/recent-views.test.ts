import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RecentViews } from './recent-views.ts';
import { loadSettings } from './settings-file.ts';

const VIEW = { view: 'table', search: 'secret.js' };

test('a view comes back with a project’s trace, even grown; it goes with a new run, and with the recent files', () => {
  const project = mkdtempSync(join(tmpdir(), 'spanscope-'));
  onTestFinished(() => rmSync(project, { recursive: true }));
  const file = join(project, '.next', 'trace');
  mkdirSync(join(project, '.next'));
  writeFileSync(file, 'first run');
  const settings = loadSettings(project);
  const views = new RecentViews(settings);
  settings.addRecent(project);
  views.keep(project, file, VIEW);
  views.save();
  const atNextStart = () => new RecentViews(loadSettings(project)).recall(project);

  appendFileSync(file, ', grown');
  expect(atNextStart()).toEqual(VIEW);
  writeFileSync(file, 'other run, grown');
  expect(atNextStart()).toBeNull();

  const stored = () => readFileSync(join(project, 'settings.json'), 'utf8');
  expect(stored()).toContain('secret.js');
  settings.update({ recentFiles: [] });
  expect(stored()).not.toContain('secret.js');
});
