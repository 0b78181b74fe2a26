// Which imports bring the cost of a package into the build.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import type { GraphFile, GraphImport, ImportGraph, Module, PackageCopy } from './build.ts';
import { byPath, importedBy, reachedFrom, withAllImporters } from './import-graph.ts';

export interface ImportPlace extends Pick<GraphImport, 'line' | 'isNamespace'> {
  path: string;
  importer: GraphFile;
  imported: GraphFile;
  /** How much of the package's cost it leads to, from 0 to 1. */
  share: number;
}

export interface PackageImports {
  /** For each of the user's files that leads to any of the cost, by path: its import that leads to most. */
  own: ImportPlace[];
  /** Those that each lead to most of the cost. */
  heavy: ImportPlace[];
  /** The one without which most of the cost goes. */
  decisive: ImportPlace | null;
  /** Where one package imports another that has most of the cost. */
  inDependency: ImportPlace | null;
  /** The copies of the package with most of the cost, if several are compiled. The costliest is first. */
  copies: PackageCopy[];
}

const MOST = 0.5;

/** `modules` are all that came in through the package. Null if none of the user's files is known to import them. */
export function packageImports(
  graph: ImportGraph,
  modules: Module[],
  costOf: (module: Module) => number,
): PackageImports | null {
  const filesOfModule = groupedBy(graph.files, ({ module }) => module);
  const totalUs = sumOf(modules, costOf) || 1;
  const shares = new Map(
    modules.flatMap((module) =>
      (filesOfModule.get(module.id) ?? []).map((file, _, { length }) => [file, costOf(module) / length / totalUs]),
    ),
  );
  const leadsToCost = withAllImporters(graph, [...shares.keys()]);
  const isOnTheWay = (file: GraphFile) => file.package !== null && leadsToCost.has(file);
  const knownShares = new Map<string, number>();
  const shareOf = (imports: GraphImport[]): number => {
    const starts = imports.map(({ file }) => file).sort();
    const key = starts.join();
    if (!knownShares.has(key)) {
      const reached = reachedFrom(
        starts.map((file) => graph.files[file]),
        (file) => importedBy(graph, file).filter(isOnTheWay),
      );
      knownShares.set(
        key,
        sumOf(reached, (file) => shares.get(file) ?? 0),
      );
    }
    return knownShares.get(key) as number;
  };
  const intoOtherPackages = ({ imports, package: name }: GraphFile) =>
    imports.filter(({ file }) => isOnTheWay(graph.files[file]) && graph.files[file].package !== name);
  /** The statements of a file, the costliest first. One statement may lead to several files. */
  const placesIn = (importer: GraphFile): ImportPlace[] =>
    Array.from(
      groupedBy(intoOtherPackages(importer), ({ line, file }) => `${line} ${graph.files[file].package}`).values(),
      (imports) => {
        const [{ line, isNamespace, file }] = imports;
        return {
          path: importer.path,
          importer,
          imported: graph.files[file],
          line,
          isNamespace,
          share: shareOf(imports),
        };
      },
    ).sort((a, b) => b.share - a.share);

  const ownFiles = [...leadsToCost].filter((file) => file.package === null).sort(byPath);
  const own = ownFiles.flatMap((file) =>
    placesIn(file)
      .slice(0, 1)
      .map((place) => ({ ...place, share: shareOf(intoOtherPackages(file)) })),
  );
  if (own.length === 0) return null;
  const heavy = own.filter(({ share }) => share > MOST);
  const shareWithout = ({ path }: ImportPlace) =>
    shareOf(ownFiles.filter((file) => file.path !== path).flatMap(intoOtherPackages));
  const decisive = heavy.length === 1 && shareWithout(heavy[0]) < MOST ? heavy[0] : null;

  // An `import *` is the likeliest fault. Without one, the last link before the cost says most.
  const [inDependency = null] = [...leadsToCost]
    .filter(isOnTheWay)
    .sort(byPath)
    .flatMap(placesIn)
    .filter(({ share }) => share > MOST)
    .sort((a, b) => Number(b.isNamespace) - Number(a.isNamespace) || a.share - b.share);
  return { own, heavy, decisive, inDependency, copies: compiledCopies(graph, shares) };
}

function compiledCopies({ files, copies }: ImportGraph, shares: Map<GraphFile, number>): PackageCopy[] {
  const compiled = files.filter(({ copy, module }) => copy !== null && module !== null);
  const all = Array.from(
    groupedBy(compiled, ({ copy }) => copy as number),
    ([copy, own]) => ({
      copy: copies[copy],
      name: own[0].package,
      share: sumOf(own, (file) => shares.get(file) ?? 0),
    }),
  ).sort((a, b) => b.share - a.share);
  const repeated = [...groupedBy(all, ({ name }) => name).values()].find(
    (same) => same.length > 1 && sumOf(same, ({ share }) => share) > MOST,
  );
  return repeated?.map(({ copy }) => copy) ?? [];
}
