// One of the user's files that is huge, in itself or, as a barrel file, in what it re-exports.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Module } from '../model/build.ts';
import { isStyleSheet } from '../model/paths.ts';
import { chainTo, isOwnSource, ownImporterOf, routesReaching } from '../model/routes.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, formatWallTime } from '../words/amounts.ts';
import type { Description, Rule } from './rule.ts';

/** `copies` are the modules of one file, and `exported` the files that it names if it is a barrel. */
function describe(build: Build, copies: Module[], exported: Module[]): Description {
  const file = copies.find((copy) => ownImporterOf(build, copy)) ?? copies[0];
  const { path } = file;
  const edit = ownImporterOf(build, file)?.path ?? path;
  const place = { edit, chain: chainTo(build, file), routes: routesReaching(build, copies) };
  if (exported.length > 0) {
    const direct = `import what it needs from the files themselves, not through ${path}, and do the same wherever else that is imported`;
    return {
      ...place,
      summary: `It imports or re-exports ${counted(exported.length, 'file')}, and each is compiled however few are used.`,
      remedies: [byHand('skip-barrel', edit, edit === path ? 'import fewer files' : direct)],
    };
  }
  const how = isStyleSheet(path)
    ? `import a smaller style sheet than ${path}, or serve it from public/ with a link element`
    : `${edit === path ? 'move the bulk of it out of the bundle' : `stop importing ${path}`}. If it is data, keep it as a JSON file that the server reads with fs or the browser fetches from public/. If it is code, split it and import the part that is needed`;
  return {
    ...place,
    summary: `Reading and analysing this one file takes ${formatWallTime(sumOf(copies, ({ ownUs }) => ownUs))}, and bundling it most of the rest.`,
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
