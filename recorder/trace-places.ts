// Every path at which the command might write a trace.

import { dirname, join, resolve } from 'node:path';
import { NEXT_JSON_PLACES, TURBOPACK_PLACES } from '../trace-store/index.ts';
import { entriesOf, statsOf, textOf } from './system.ts';

/** Deep enough for a monorepo's `apps/group/web`. */
const DEEPEST_APP = 3;
const MOST_FOLDERS_SEARCHED = 2000;
const CONFIG = /^next\.config\.[cm]?[jt]s$/;

export interface TracePlace {
  path: string;
  /** The folder of the app whose trace it would be. */
  app: string;
}

export interface TracePlaces {
  turbopack: TracePlace[];
  /** For `.next/trace`, which is Next.js's own JSON trace. */
  next: TracePlace[];
}

/** `next.config.js` is a program, so only a folder that it names in plain text is found. */
function distFoldersIn(config: string): string[] {
  const settings = config.match(/\bdistDir\b.*/g) ?? [];
  return settings.flatMap((line) => Array.from(line.matchAll(/['"`]([^'"`\s]+)['"`]/g), ([, folder]) => folder));
}

/** Where an app with these output folders writes. */
export function placesIn(app: string, distFolders: string[]): TracePlaces {
  const resolved = (places: string[]) => {
    const paths = distFolders.flatMap((dist) =>
      places.map((place) =>
        resolve(
          app,
          place.replace(/^\.next(?=\/)/, () => dist),
        ),
      ),
    );
    return [...new Set(paths)].map((path) => ({ path, app }));
  };
  return { turbopack: resolved(TURBOPACK_PLACES), next: resolved(NEXT_JSON_PLACES) };
}

function distFoldersOf(app: string): string[] {
  const configs = (entriesOf(app) ?? []).filter(({ name }) => CONFIG.test(name));
  return ['.next', ...configs.flatMap(({ name }) => distFoldersIn(textOf(join(app, name)) ?? ''))];
}

/** If two apps could write to one path, it counts for the first of them. */
const firstOfEach = (places: TracePlace[]): TracePlace[] =>
  places.filter((place, at) => places.findIndex(({ path }) => path === place.path) === at);

function appsBelow(top: string): string[] {
  const apps = [];
  const folders = [{ folder: top, depth: 0 }];
  for (const { folder, depth } of folders) {
    const entries = entriesOf(folder) ?? [];
    const has = (pattern: RegExp) => entries.some(({ name }) => pattern.test(name));
    if (has(CONFIG) || (has(/^package\.json$/) && textOf(join(folder, 'package.json'))?.includes('"next"'))) {
      apps.push(folder);
    }
    for (const entry of depth < DEEPEST_APP ? entries : []) {
      if (!entry.isDirectory() || /^(\.|node_modules$)/.test(entry.name)) continue;
      if (folders.length < MOST_FOLDERS_SEARCHED) folders.push({ folder: join(folder, entry.name), depth: depth + 1 });
    }
  }
  return apps;
}

/** Where npm runs a script that is started in `folder`. */
function packageAround(folder: string): string {
  for (let at = folder; at !== dirname(at); at = dirname(at)) if (statsOf(join(at, 'package.json'))) return at;
  return folder;
}

export function tracePlaces(cwd: string, args: string[], env: NodeJS.ProcessEnv): TracePlaces {
  const words = args.flatMap((argument) => [argument, ...argument.split(/[\s=;&]+/)]);
  const named = words.map((word) => resolve(cwd, word)).filter((path) => statsOf(path)?.isDirectory());
  const apps = [...new Set([cwd, packageAround(cwd), ...named, ...appsBelow(cwd)])];
  const chosen = env.NEXT_TURBOPACK_TRACING_PATH;
  const places = apps.map((app) => placesIn(app, distFoldersOf(app)));
  const redirected = chosen ? apps.map((app) => ({ path: resolve(app, chosen), app })) : [];
  return {
    turbopack: firstOfEach([...redirected, ...places.flatMap(({ turbopack }) => turbopack)]),
    next: firstOfEach(places.flatMap(({ next }) => next)),
  };
}
