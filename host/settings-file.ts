import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { messageOf } from '../trace-store/index.ts';
import { Settings, type SettingsValues, settingsValues } from './settings.ts';

const VERSION = 1;

/** Settings that are read from `folder` and written back on every change. No fault of the file is fatal. */
export function loadSettings(folder: string): Settings {
  const file = join(folder, 'settings.json');
  const found = read(file);
  let settings: Settings;
  if (typeof found === 'string') {
    const problem = `The settings file ${found}, so Spanscope started with its defaults.`;
    try {
      settings = new Settings({}, `${problem} The file was kept as ${setAside(folder, file)}.`);
    } catch {
      // What could not be moved out of the way must not be overwritten.
      return new Settings({}, `${problem} Nothing is remembered until you remove ${file}.`);
    }
  } else {
    settings = new Settings(found);
  }
  settings.onChange(() => write(folder, file, settings.current));
  return settings;
}

/** The values, or what is wrong with the file. */
function read(file: string): Partial<SettingsValues> | string {
  if (!existsSync(file)) return {};
  try {
    const stored = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
    if (stored.version > VERSION) return 'was written by a newer version';
    return stored.version === VERSION ? settingsValues.parse(stored) : 'is damaged';
  } catch {
    return 'is damaged';
  }
}

function setAside(folder: string, file: string): string {
  for (let number = 1; ; number++) {
    const aside = join(folder, `settings.set-aside-${number}.json`);
    if (existsSync(aside)) continue;
    renameSync(file, aside);
    return aside;
  }
}

function write(folder: string, file: string, values: SettingsValues): void {
  try {
    mkdirSync(folder, { recursive: true });
    const text = `${JSON.stringify({ version: VERSION, ...values }, null, 2)}\n`;
    // The library's own write does not notice when a full disk takes only part of the text. `writeFileSync` does.
    writeFileAtomic.sync(file, '', { tmpfileCreated: (draft) => writeFileSync(draft, text) });
  } catch (error) {
    console.error(`spanscope: the settings could not be saved: ${messageOf(error)}`);
  }
}
