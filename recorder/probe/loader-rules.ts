// Whether the app's own next.config names a loader. If it does not, a plugin or Next.js added the loader, and the user has
// no rule to narrow. The resolved config no longer says who added what, so this reads the strings in the file.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, parse } from 'node:path';
import { bareRequest } from '../secrets.ts';
import { app, configFileIn } from './config.ts';
import { packageOf } from './frames.ts';
import { pid, report } from './log.ts';
import { unlessItFails } from './patches.ts';

/** A comment, or a string along with the keyword that imports it. */
const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|(\b(?:from|import|require)\s*\(?\s*)?(['"`])(.*?)\2/g;

/** What the config imports runs there, so it is a plugin or a helper, not a loader. */
function stringsNotImported(configFile: string): string[] {
  const found = [...readFileSync(configFile, 'utf8').matchAll(COMMENT_OR_STRING)];
  return found.flatMap(([, importKeyword, , text]) => (text && !importKeyword ? bareRequest(text) : []));
}

/** `tools/notes.js` and `tools/notes/index.js` are both `notes`. */
function shortName(path: string): string {
  const { name } = parse(path);
  return name === 'index' ? basename(dirname(path)) : name;
}

function namesLoader(text: string, loader: string, configFile: string): boolean {
  // The path of a loader in the project is often put together from parts, of which the last is its name.
  if (!packageOf(loader) && shortName(text) === shortName(loader)) return true;
  // Resolving is slow, and a config can hold thousands of redirects.
  const couldBeIt = /loader/i.test(text) || loader.includes(basename(text));
  return couldBeIt && unlessItFails(() => createRequire(configFile).resolve(text)) === loader;
}

const reported = new Set<string>();
let config: { file: string; strings: string[] } | null | undefined;

function readConfig() {
  const file = configFileIn(app.folder ?? process.cwd());
  return file ? { file, strings: stringsNotImported(file) } : null;
}

/** `request` is the loader's path, perhaps with a query. */
export function reportWhoAdded(request: unknown): void {
  if (typeof request !== 'string') return;
  const [loader] = request.split('?', 1);
  if (reported.has(loader)) return;
  reported.add(loader);
  if (config === undefined) config = unlessItFails(readConfig) ?? null;
  if (!config) return;
  const { file, strings } = config;
  report('loader', { pid, file: loader, namedInConfig: strings.some((text) => namesLoader(text, loader, file)) });
}
