// How each format's spans name the source file that they work on, and which package a file belongs to.
import { BUILD_CATEGORY, OWN_PACKAGE } from '../protocol/index.ts';

/** `[project]/`, pnpm's `[gvs]/` and any other root, but for those of Turbopack's output and of its built-in files. */
const SOURCE_ROOT = /^\[(?!(?:output|client-fs|externals|next|turbopack[\w-]*|embedded_modules)\])[\w-]+\]\//;
/** A query, a layer, modifiers, inner assets or a part. A bracket that more of a path follows is in a file's name. */
const AFTER_PATH = /\?| [{<]| \[[^[\]]*\](?= |$)| \([^()]*(?:\(|\)(?= |$))/;
/** What Next.js makes to stand for a client component on the server. */
const CLIENT_PROXY = /\/__nextjs-internal-proxy\.[mc]js$/;
/** Turbopack makes up a file for an import pattern. Its work is that of the file that has the pattern. */
const PATTERN_MODULE = / \((require\.context|import\.meta\.glob)\b/;
const EXTENSION = /\.[^./]+$/;
const MODULES_FOLDER = '/node_modules/';
/** A folder of pnpm's store, above the package itself: `.pnpm/@scope+name@1.0.0_peer@2.0.0`. */
const PNPM_FOLDER = /^\.pnpm\/(@?[^@/]+)@/;

/**
 * The file in `[project]/node_modules/a/index.js [app-rsc] (ecmascript) <locals>`, so that all the layers and parts of
 * one module are one row. Null for a folder, and for what is no source file.
 */
export function fileOfTurbopackName(name: string): string | null {
  if (!SOURCE_ROOT.test(name) || PATTERN_MODULE.test(name)) return null;
  const end = name.search(AFTER_PATH);
  const path = (end < 0 ? name : name.slice(0, end)).replace(CLIENT_PROXY, '');
  const hasLayer = name.startsWith(' [', end);
  return EXTENSION.test(path) || (hasLayer && !path.endsWith('/')) ? path : null;
}

export const withForwardSlashes = (path: string): string => path.replaceAll('\\', '/');

/** An external is named as it was asked for, as in `react/jsx-runtime`, and is no file of the build. */
const isExternal = (path: string): boolean =>
  !/^([a-z]:)?\//i.test(path) && (!path.includes('/') || !EXTENSION.test(path) || /^next\/|\.external\b/.test(path));

/** The file in `loader.js?options!/web/a.css?raw`. A module that a loader makes from nothing is that loader's. */
export function fileOfWebpackRequest(request: string): string | null {
  const parts = request.split('!');
  const path = withForwardSlashes((parts.at(-1) || parts[0]).split('?')[0]);
  return isExternal(path) ? null : path;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The script in a stack frame's `file:///web/a.js:12:5`, or in a plain path. Node's own scripts are no files. */
export function fileOfLocation(location: string): string | null {
  const address = withForwardSlashes(location).replace(/(:\d+){1,2}$/, '');
  if (address.startsWith('file://')) return decoded(address.replace(/^file:\/\/(\/(?=[a-z]:))?|\?.*/gi, ''));
  const [path] = address.split('?');
  return /^(\.{0,2}\/|[a-z]:\/|[a-z-]+:\/\/)/i.test(path) && EXTENSION.test(path) ? path : null;
}

export function packageOfPath(path: string): string {
  const folder = `/${path}`.lastIndexOf(MODULES_FOLDER);
  if (folder < 0) return OWN_PACKAGE;
  const rest = path.slice(folder + MODULES_FOLDER.length - 1);
  const stored = rest[0] === '.' && PNPM_FOLDER.exec(rest);
  if (stored) return stored[1].replace('+', '/');
  const end = rest.indexOf('/', rest[0] === '@' ? rest.indexOf('/') + 1 : 0);
  return (end < 0 ? rest : rest.slice(0, end)) || OWN_PACKAGE;
}

/** Where a span has the name of its file. The first four are also indexes of `FILE_READERS`. */
export const FILE_NAMING = { turbopackName: 0, webpackRequest: 1, location: 2, recordedFile: 3, bundling: 4, none: 5 };
export const FILE_READERS = [fileOfTurbopackName, fileOfWebpackRequest, fileOfLocation, (path: string) => path || null];
/** A stack frame has the first, and `tsc --generateTrace` writes the others. */
export const LOCATION_KEYS = ['location', 'path', 'fileName'];
const RECORDED_CATEGORIES = new Set<string>(Object.values(BUILD_CATEGORY));

/** For all the spans of one category and name. */
export function fileNamingOf({ category, name }: { category: string; name: string }, format: string): number {
  if (['chrome', 'cpuprofile', 'heapprofile'].includes(format)) return FILE_NAMING.location;
  if (category === 'nextjs') {
    if (name.startsWith('build-module')) return FILE_NAMING.webpackRequest;
    return name === 'seal' ? FILE_NAMING.bundling : FILE_NAMING.none;
  }
  if (RECORDED_CATEGORIES.has(category)) return FILE_NAMING.recordedFile;
  // Turbopack names its chunking after the route's file, which is not the file whose code is being bundled.
  if (name === 'chunking') return FILE_NAMING.bundling;
  return /\bdir(ectory)?\b/.test(name) ? FILE_NAMING.none : FILE_NAMING.turbopackName;
}

export const isScriptFile = (path: string): boolean => /\.([cm]?[jt]sx?|json)$/.test(path);
