// How a module got into the build: its chain of imports, and the routes that lead to it.
import type { Build, Module, Work } from './build.ts';

const APP_FILE = /^(?:src\/)?app((?:\/[^/]+)*)\/(page|route|layout|template|loading|error)\.[\w.]+$/;
const PAGES_FILE = /^(?:src\/)?pages((?:\/[^/]+?)*?)(?:\/index)?\.\w+$/;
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
  const chain = new Set<string>();
  for (let file = module && ownFileOf(build, module); file; file = ownImporterOf(build, file)) chain.add(file.path);
  return [...chain].reverse();
}

function pageFilesByRoute(build: Build): Map<string, string> {
  const pages = new Map<string, string>();
  for (const module of build.modules) {
    const found = isOwnSource(module) && !ownImporterOf(build, module) && routeOfFile(module.path);
    if (found && found.serves === 'itself') pages.set(found.route, module.path);
  }
  return pages;
}

/** `work` is some that was done for the route. */
export const pageFileOf = (build: Build, route: string, work: Work[]): string | null =>
  work.find(({ name, file }) => name === route && file)?.file ?? pageFilesByRoute(build).get(route) ?? null;

/** The routes whose files imported these modules first. A route that asked for them later is not in the trace. */
export function routesReaching(build: Build, modules: Module[]): string[] {
  const files = new Set(modules.map((module) => ownFileOf(build, module)));
  const heads = [...new Set(Array.from(files, (file) => chainTo(build, file)[0] ?? ''))].flatMap(
    (file) => routeOfFile(file) ?? [],
  );
  const reaches = (route: string) =>
    heads.some(({ route: head, serves }) =>
      serves === 'itself' ? route === head : head === '/' || `${route}/`.startsWith(`${head}/`),
    );
  return [...pageFilesByRoute(build).keys()].filter(reaches).sort();
}

/** The file of each route, the home page's first. */
export const routeFilesOf = (build: Build): string[] =>
  [...pageFilesByRoute(build)].sort(([a], [b]) => a.length - b.length).map(([, file]) => file);
