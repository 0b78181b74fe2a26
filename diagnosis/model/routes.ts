// How a module got into the build: its chain of imports, and the routes that lead to it.
import { posix } from 'node:path';
import type { Build, GraphFile, Module, Work } from './build.ts';
import { importersOf, ownFilesAt, shortestChain, withAllImporters } from './import-graph.ts';
import { isInFolder } from './paths.ts';

const APP_FILE = /^(?:src\/)?app((?:\/[^/]+)*)\/(page|route|layout|template|loading|error)\.[\w.]+$/;
const PAGES_FILE = /^(?:src\/)?pages((?:\/[^/]+?)*?)(?:\/index)?\.\w+$/;
const PAGES_API = /^(?:src\/)?pages\/api[/.]/;
/** Route groups and slots are folders that the address does not have. */
const UNADDRESSED = /\/(\([^/]*\)|@[^/]+)(?=\/|$)/g;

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

export const isOwnSource = (module: Module): boolean => module.ownFile === module.id;

export const ownFileOf = ({ modules }: Build, { ownFile }: Module): Module | null =>
  ownFile === null ? null : modules[ownFile];

/** The nearest of the user's files above the module. */
export const ownImporterOf = (build: Build, { importer }: Module): Module | null =>
  importer === null ? null : ownFileOf(build, build.modules[importer]);

/** The user's source files by path. One file can be several modules, and the one whose importer is known stands for all. */
export function ownSourcesOf({ modules }: Build): Map<string, Module> {
  const byPath = new Map<string, Module>();
  for (const module of modules.filter(isOwnSource)) {
    const known = byPath.get(module.path);
    if (!known || (known.importer === null && module.importer !== null)) byPath.set(module.path, module);
  }
  return byPath;
}

/** The user's files from a route's down to the module, which is among them if it is the user's. */
export function chainTo(build: Build, module: Module | null | undefined): string[] {
  const own = module && ownFileOf(build, module);
  const files = own && build.importGraph ? ownFilesAt(build.importGraph, new Set([own.path])) : [];
  if (files.length > 0) return chainToFiles(build, files);
  const chain = new Set<string>();
  for (let file = own; file; file = ownImporterOf(build, file)) chain.add(file.path);
  return [...chain].reverse();
}

export const chainToFiles = ({ importGraph }: Build, files: GraphFile[]): string[] =>
  importGraph ? shortestChain(importGraph, files, ({ isEntry }) => isEntry) : [];

/** The files of pages and route handlers. */
function pagesAndHandlersOf(build: Build): { path: string; route: string }[] {
  const graph = build.importGraph;
  // With `pageExtensions`, the folder `pages` also holds files that are only imported.
  const entries = graph
    ? graph.files.filter((file) => file.isEntry && (APP_FILE.test(file.path) || importersOf(graph, file).length === 0))
    : build.modules.filter((module) => isOwnSource(module) && !ownImporterOf(build, module));
  return entries.flatMap(({ path }) => {
    const found = routeOfFile(path);
    return found?.serves === 'itself' ? { path, route: found.route } : [];
  });
}

/** `work` is some that was done for the route. */
export const pageFileOf = (build: Build, route: string, work: Work[]): string | null =>
  work.find(({ name, file }) => name === route && file)?.file ??
  pagesAndHandlersOf(build).findLast((file) => file.route === route)?.path ??
  null;

/** A layout or `_app` is part of the pages in its own folder, and of no API route. */
const wraps = (wrapper: string, file: string): boolean =>
  isInFolder(file, posix.dirname(wrapper)) && APP_FILE.exec(file)?.[2] !== 'route' && !PAGES_API.test(file);

function routesWith(build: Build, paths: Set<string>): string[] {
  const wrappers = [...paths].filter((path) => routeOfFile(path)?.serves === 'all below');
  const files = pagesAndHandlersOf(build).filter(
    ({ path }) => paths.has(path) || wrappers.some((one) => wraps(one, path)),
  );
  return [...new Set(files.map(({ route }) => route))].sort();
}

export function routesReachingFiles(build: Build, files: GraphFile[]): string[] {
  const reaching = build.importGraph ? [...withAllImporters(build.importGraph, files)] : [];
  return routesWith(build, new Set(reaching.flatMap(({ isEntry, path }) => (isEntry ? path : []))));
}

/** Without the import graph, only the routes that asked for these modules first are known. */
export function routesReaching(build: Build, modules: Module[]): string[] {
  const graph = build.importGraph;
  if (!graph) {
    const files = new Set(modules.map((module) => ownFileOf(build, module)));
    return routesWith(build, new Set(Array.from(files, (file) => chainTo(build, file)[0] ?? '')));
  }
  const ids = new Set<number | null>(modules.map(({ id }) => id));
  const own = ownFilesAt(graph, new Set(modules.filter(isOwnSource).map(({ path }) => path)));
  return routesReachingFiles(build, [...own, ...graph.files.filter(({ module }) => ids.has(module))]);
}

/** The file of each route, the home page's first. */
export const routeFilesOf = (build: Build): string[] =>
  pagesAndHandlersOf(build)
    .sort((a, b) => a.route.length - b.route.length)
    .map(({ path }) => path);
