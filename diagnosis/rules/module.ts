// One of the user's files that is huge, in itself or, as a barrel file, in what it re-exports.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Module } from '../model/build.ts';
import { byPath, importersOf, ownFilesAt } from '../model/import-graph.ts';
import { isStyleSheet } from '../model/paths.ts';
import { chainTo, isOwnSource, ownImporterOf, routesReaching } from '../model/routes.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, formatWallTime } from '../words/amounts.ts';
import { placesOf } from '../words/places.ts';
import type { Description, Rule } from './rule.ts';

/** The user's files that import it. A bare trace shows only the first, and no line. */
function importsOfFile(build: Build, file: Module): { path: string; line: number | null }[] {
  const graph = build.importGraph;
  if (!graph) return [ownImporterOf(build, file) ?? []].flat().map(({ path }) => ({ path, line: null }));
  const itself = ownFilesAt(graph, new Set([file.path]));
  const importers = itself.flatMap((one) => importersOf(graph, one)).filter((importer) => importer.package === null);
  return Array.from(
    groupedBy(importers.sort(byPath), ({ path }) => path),
    ([path, [{ imports }]]) => ({
      path,
      line: imports.find((one) => itself.includes(graph.files[one.file]))?.line ?? null,
    }),
  );
}

/** `copies` are the modules of one file, and `exported` the files that it names if it is a barrel. */
function describe(build: Build, copies: Module[], exported: Module[]): Description {
  const file = copies.find((copy) => ownImporterOf(build, copy)) ?? copies[0];
  const { path } = file;
  const importers = importsOfFile(build, file);
  const [only] = importers.length === 1 ? importers : [];
  // A large file that several others import can still be made smaller, but a barrel has to be avoided by each of them.
  const edit = only?.path ?? (importers.length > 1 && exported.length > 0 ? null : path);
  const shared = importers.length > 1 ? ` ${importers.length} of your files import it: ${placesOf(importers)}.` : '';
  const place = { edit, line: only?.line, chain: chainTo(build, file), routes: routesReaching(build, copies) };
  if (exported.length > 0) {
    const direct = `import what ${edit ? 'it needs' : 'you need'} from the files themselves, not through ${path}${build.importGraph ? '' : ', and do the same wherever else that is imported'}`;
    return {
      ...place,
      summary: `It imports or re-exports ${counted(exported.length, 'file')}, and each is compiled however few are used.${shared}`,
      remedies: [byHand('skip-barrel', edit, edit === path ? 'import fewer files' : direct)],
    };
  }
  const how = isStyleSheet(path)
    ? `${edit === path ? 'make it smaller' : `import a smaller style sheet than ${path}`}, or serve it from public/ with a link element`
    : `${edit === path ? 'move the bulk of it out of the bundle' : `stop importing ${path}`}. If it is data, keep it as a JSON file that the server reads with fs or the browser fetches from public/. If it is code, split it and import the part that is needed`;
  return {
    ...place,
    summary: `Reading and analysing this one file takes ${formatWallTime(sumOf(copies, ({ ownUs }) => ownUs))}, and bundling it most of the rest.${shared}`,
    remedies: [byHand('unbundle-file', edit, how)],
  };
}

export const hugeModule: Rule = {
  kind: 'module',
  needs: ['modules'],
  find(build) {
    const own = build.modules.filter(isOwnSource);
    const importsOf = groupedBy(own, ({ importer }) => importer);
    const exportsOf = ({ id }: Module) => {
      const imported = importsOf.get(id) ?? [];
      return imported.length >= FITTED.barrelImports ? imported : [];
    };
    const heavy = own.filter((file) => file.ownUs >= FITTED.largeFileUs || exportsOf(file).length > 0);
    return Array.from(
      groupedBy(heavy, ({ path }) => path),
      ([path, copies]) => ({
        culprit: path,
        basis: 'apportioned',
        modules: [...copies, ...copies.flatMap(exportsOf)],
        describe: () => describe(build, copies, copies.flatMap(exportsOf)),
      }),
    );
  },
};
