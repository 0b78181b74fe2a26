// Modules as their owner knows them: by their path from the app's folder, their chain of imports and their routes.
import { posix } from 'node:path';
import { OWN_PACKAGE } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { type Imports, importsOf } from './imports.ts';
import { packageOfPath, withForwardSlashes } from './module-names.ts';
import { type ModuleIndex, type Modules, modulesOf, WITHOUT_MODULE } from './modules.ts';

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

export class ProjectFiles {
  private readonly modules: Modules;
  private readonly imports: Imports;
  /** The user's files that no other of the user's imports. */
  private readonly entries: ModuleIndex[];
  /** The app's folder as the modules' paths have it, which for Turbopack begins with `[project]`. */
  private readonly root: string | null;
  private byPath: Map<string, ModuleIndex> | null = null;

  constructor(
    snapshot: Snapshot,
    private readonly recordedFolder: string | null,
  ) {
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
    const root = isTurbopacks ? (inferred ?? '[project]') : (this.recordedFolder ?? inferred);
    return root === null ? path : posix.relative(`/${withForwardSlashes(root)}`, `/${path}`);
  }

  readonly pathOf = (module: ModuleIndex): string =>
    this.relative(this.modules.pathOf(module)).replace(ADDED_EXTENSION, '');

  packageOf(module: ModuleIndex): string {
    return this.modules.packageNames[this.modules.packageOfModule[module]];
  }

  /** The user's file at a relative path, as the bundler knows it; `WITHOUT_MODULE` if it met none there. */
  moduleAt(path: string): ModuleIndex {
    const { order, lastOwn, importer } = this.imports;
    if (!this.byPath) {
      this.byPath = new Map();
      for (const file of order) {
        const known = lastOwn[file] === file ? this.pathOf(file) : null;
        if (known && (importer[file] !== WITHOUT_MODULE || !this.byPath.has(known))) this.byPath.set(known, file);
      }
    }
    return this.byPath.get(path) ?? WITHOUT_MODULE;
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
