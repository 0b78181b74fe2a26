// Modules as their owner knows them: by their path from the app's folder, their chain of imports and their routes.
import { posix } from 'node:path';
import { groupedBy } from '../../trace-store/base/lists.ts';
import { indexes } from '../../trace-store/base/sort.ts';
import { packageOfPath, withForwardSlashes } from '../../trace-store/formats/file-names.ts';
import { OWN_PACKAGE } from '../../trace-store/protocol/index.ts';
import {
  type ModuleIndex,
  type Modules,
  modulesOf,
  WITHOUT_MODULE,
} from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { changeSpans } from './findings/changes.ts';
import { type Imports, importsOf } from './imports.ts';
import { SpanReader } from './span-reader.ts';

/** Each gives the app's folder, with `src`. The first that any entry file matches decides, by its shortest match. */
const ENTRY_FILES = [
  /^(.*)\/app\/(?:[([][^/]+\/)*layout\.\w+$/,
  /^(.*)\/pages\/.+$/,
  /^(.*)\/app\/(?:.*\/)?(?:page|route)\.\w+$/,
];
const APP_FILE = /^(?:src\/)?app((?:\/[^/]+)*)\/(page|route|layout|template|loading|error)\.[\w.]+$/;
const PAGES_FILE = /^(?:src\/)?pages((?:\/[^/]+?)*?)(?:\/index)?\.\w+$/;
/** Route groups and slots are folders that the address does not have. */
const UNADDRESSED = /\/(\([^/]*\)|@[^/]+)(?=\/|$)/g;
/** Turbopack adds to a file's name the type that a loader turns it into. */
const ADDED_EXTENSION = /(?<=\.(?:s[ac]ss|svg|mdx?))(?:\.module)?\.(?:css|[jt]sx?)$/;

/** `serves` says whether the file is a route's own, or one that all the routes below its folder have. */
export function routeOfFile(file: string): { route: string; serves: 'itself' | 'all below' } | null {
  const [, folder, role] = APP_FILE.exec(file) ?? [];
  if (role) {
    const route = folder.replace(UNADDRESSED, '') || '/';
    return { route, serves: role === 'page' || role === 'route' ? 'itself' : 'all below' };
  }
  const route = PAGES_FILE.exec(file)?.[1];
  if (route === undefined) return null;
  return /^\/_(app|document)$/.test(route)
    ? { route: '/', serves: 'all below' }
    : { route: route || '/', serves: 'itself' };
}

/** `react/index.js` for a package's file, wherever it is installed. */
export const withoutModulesFolder = (path: string): string => path.replace(/^(.*\/)?node_modules\//, '');

/** A package's name for its file, and any other path as it is. */
export function packageOrFile(path: string): string {
  const owner = packageOfPath(path);
  return owner === OWN_PACKAGE ? path : owner;
}

export const isOwnFile = (path: string): boolean => packageOfPath(path) === OWN_PACKAGE;

/** The app's folder, from a file that Turbopack wrote. Only edits, which have whole paths, need it. */
function folderOfOutput(snapshot: Snapshot): string | null {
  const spans = new SpanReader(snapshot);
  const [written] = changeSpans(snapshot).length > 0 ? spans.named('write file') : [];
  const path = written ? (spans.argument(written, 'name') ?? spans.argument(written, 'path')) : null;
  return /^"?(.+?)\/\.next\//.exec(path?.replace(/\\+/g, '/') ?? '')?.[1] ?? null;
}

export class ProjectFiles {
  private readonly modules: Modules;
  private readonly imports: Imports;
  /** The user's files that no other of the user's imports. */
  private readonly entries: ModuleIndex[];
  /** The app's folder as the modules' paths have it, which for Turbopack begins with `[project]`. */
  private readonly root: string | null;
  /** The same as the system has it. */
  private readonly folder: string | null;
  private known: { byPath: Map<string, ModuleIndex>; sameFile: Int32Array } | null = null;

  constructor(snapshot: Snapshot) {
    this.folder = snapshot.store.build.describe()?.folder ?? folderOfOutput(snapshot);
    this.modules = modulesOf(snapshot);
    this.imports = importsOf(snapshot);
    const { order, lastOwn, importer } = this.imports;
    this.entries = [...order].filter((file) => lastOwn[file] === file && lastOwn[importer[file]] === WITHOUT_MODULE);
    const paths = this.entries.map(this.modules.pathOf).filter((path) => /^([[/]|\w:)/.test(path));
    const [folders] = ENTRY_FILES.map((pattern) => paths.flatMap((path) => pattern.exec(path)?.[1] ?? [])).filter(
      ({ length }) => length > 0,
    );
    this.root = folders?.sort((a, b) => a.length - b.length)[0].replace(/\/src$/, '') ?? null;
  }

  /** From the app's folder; a package's file from its `node_modules`. */
  relative(tracedPath: string): string {
    const path = withForwardSlashes(tracedPath);
    if (!isOwnFile(path)) return withoutModulesFolder(path);
    const isTurbopacks = path.startsWith('[project]/');
    if (!isTurbopacks && !/^(\/|\w:)/.test(path)) return path;
    const inferred = this.root?.startsWith('[') === isTurbopacks ? this.root : null;
    const root = isTurbopacks ? (inferred ?? '[project]') : (this.folder ?? inferred);
    if (root === null) return path;
    const from = `${withForwardSlashes(root)}/`;
    return path.startsWith(from) ? path.slice(from.length) : posix.relative(`/${from}`, `/${path}`);
  }

  readonly pathOf = (module: ModuleIndex): string =>
    this.relative(this.modules.pathOf(module)).replace(ADDED_EXTENSION, '');

  packageOf(module: ModuleIndex): string {
    return this.modules.packageNames[this.modules.packageOfModule[module]];
  }

  /**
   * One file can be several modules: the probe and the bundler name it differently, and a loader's result is named like
   * its input with another extension. The one whose importer is known stands for all.
   */
  private files() {
    if (this.known) return this.known;
    const { order, lastOwn, importer } = this.imports;
    const paths = new Map(
      Array.from(
        order.filter((file) => lastOwn[file] === file),
        (file) => [file, this.pathOf(file)],
      ),
    );
    const all = new Set(paths.values());
    const byPath = new Map<string, ModuleIndex>();
    const sameFile = indexes(lastOwn.length);
    const sourceOf = (path: string) => {
      const stem = path.replace(/\.\w+$/, '');
      return all.has(stem) ? stem : path;
    };
    for (const [path, modules] of groupedBy(paths.keys(), (file) => sourceOf(paths.get(file) as string))) {
      const isItself = (file: ModuleIndex) => paths.get(file) === path;
      const chosen =
        modules.find((file) => isItself(file) && importer[file] !== WITHOUT_MODULE) ??
        modules.find(isItself) ??
        modules[0];
      for (const file of modules) {
        byPath.set(paths.get(file) as string, chosen);
        sameFile[file] = chosen;
      }
    }
    this.known = { byPath, sameFile };
    return this.known;
  }

  /** By module: the one that stands for its file. */
  get sameFile(): Int32Array {
    return this.files().sameFile;
  }

  /** The user's file at a relative path; `WITHOUT_MODULE` if the trace has none there. */
  moduleAt(path: string): ModuleIndex {
    return this.files().byPath.get(path) ?? WITHOUT_MODULE;
  }

  /** The user's files from a route's down to the module, which is among them if it is the user's. */
  chainTo(module: ModuleIndex): string[] {
    const { lastOwn, importer } = this.imports;
    const chain = new Set<string>();
    for (let file = lastOwn[module]; file !== WITHOUT_MODULE; file = lastOwn[importer[file]])
      chain.add(this.pathOf(file));
    return [...chain].reverse();
  }

  /** Those whose files first imported these modules. A route that asked for them later is not in the trace. */
  routesReaching(modules: Iterable<ModuleIndex>): string[] {
    const files = new Set(Array.from(modules, (module) => this.imports.lastOwn[module]));
    const heads = [...files].flatMap((file) => routeOfFile(this.chainTo(file)[0] ?? '') ?? []);
    const reaches = (route: string) =>
      heads.some(({ route: head, serves }) =>
        serves === 'itself' ? route === head : head === '/' || `${route}/`.startsWith(`${head}/`),
      );
    return [...this.pageFiles().keys()].filter(reaches).sort();
  }

  /** By route. */
  pageFiles(): Map<string, string> {
    const pages = new Map<string, string>();
    for (const file of this.entries.map(this.pathOf)) {
      const found = routeOfFile(file);
      if (found?.serves === 'itself') pages.set(found.route, file);
    }
    return pages;
  }
}

export const projectFilesOf = remembered((snapshot: Snapshot) => new ProjectFiles(snapshot));
