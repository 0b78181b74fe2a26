// Ways through `Build.importGraph`.
import type { GraphFile, ImportGraph } from './build.ts';

/** These, and all that `next` leads to from them, nearest first. */
export function reachedFrom<Item>(starts: Iterable<Item>, next: (item: Item) => Iterable<Item>): Set<Item> {
  const reached = new Set(starts);
  for (const item of reached) for (const further of next(item)) reached.add(further);
  return reached;
}

export const importedBy = ({ files }: ImportGraph, { imports }: GraphFile): GraphFile[] =>
  imports.map(({ file }) => files[file]);

export const byPath = (a: { path: string }, b: { path: string }): number => a.path.localeCompare(b.path, 'en');

const knownImporters = new WeakMap<ImportGraph, Map<GraphFile, GraphFile[]>>();

export function importersOf(graph: ImportGraph, wanted: GraphFile): GraphFile[] {
  if (!knownImporters.has(graph)) {
    const importers = new Map(graph.files.map((file): [GraphFile, GraphFile[]] => [file, []]));
    for (const file of graph.files) for (const imported of importedBy(graph, file)) importers.get(imported)?.push(file);
    knownImporters.set(graph, importers);
  }
  return knownImporters.get(graph)?.get(wanted) ?? [];
}

export const withAllImporters = (graph: ImportGraph, files: GraphFile[]): Set<GraphFile> =>
  reachedFrom(files, (file) => importersOf(graph, file));

export const ownFilesAt = ({ files }: ImportGraph, paths: Set<string>): GraphFile[] =>
  files.filter((file) => file.package === null && paths.has(file.path));

/** The line on which one of the user's files imports one of these others. */
export function lineOfImport(graph: ImportGraph | undefined, path: string, imported: Set<string>): number | null {
  const imports = graph ? ownFilesAt(graph, new Set([path])).flatMap((file) => file.imports) : [];
  return imports.find(({ file, line }) => line !== null && imported.has(graph?.files[file].path ?? ''))?.line ?? null;
}

/** The shortest way down to one of the files from one that `isStart`. Of equally short ways, always the same. */
export function shortestChain(graph: ImportGraph, files: GraphFile[], isStart: (file: GraphFile) => boolean): string[] {
  const below = new Map(files.map((file): [GraphFile, GraphFile | null] => [file, null]));
  for (const file of below.keys()) {
    if (isStart(file))
      return Array.from(
        reachedFrom([file], (one) => [below.get(one) ?? one]),
        ({ path }) => path,
      );
    for (const importer of [...importersOf(graph, file)].sort(byPath))
      if (!below.has(importer)) below.set(importer, file);
  }
  return files.slice(0, 1).map(({ path }) => path);
}
