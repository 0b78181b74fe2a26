// One of the user's files that is huge, in itself or, as a barrel file, in what it re-exports.

import { groupedBy } from '../../trace-store/base/lists.ts';
import { type ModuleIndex, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import { LARGE_FILE_US } from '../costs/module-costs.ts';
import type { Build } from '../model/read-build.ts';
import { formatWallTime } from '../words/index.ts';
import { counted, editing, moduleSuspect, type Rule, type Suspect } from './rule.ts';

/** Nobody writes so many imports into a file that uses them all. */
const BARREL_IMPORTS = 150;

function suspectOf(build: Build, file: ModuleIndex, exported: ModuleIndex[]): Suspect {
  const { files, imports, costs } = build;
  const path = files.pathOf(file);
  return moduleSuspect(build, 'module', path, [file, ...exported], () => {
    const importer = imports.lastOwn[imports.importer[file]];
    const edit = importer === WITHOUT_MODULE ? path : files.pathOf(importer);
    const place = { edit, chain: files.chainTo(file), routes: files.routesReaching([file]) };
    if (exported.length > 0) {
      const summary = `It imports or re-exports ${counted(exported.length, 'file')}, and each is compiled however few are used.`;
      const direct = `import what it needs from the files themselves, not through ${path}, and do the same wherever else that is imported.`;
      return { ...place, summary, advice: editing(edit, edit === path ? 'import fewer files.' : direct) };
    }
    const summary = `Reading and analysing this one file takes ${formatWallTime(costs.measured.ownUs[file])}, and bundling it most of the rest.`;
    const data = `If it is data, keep it as a JSON file that the server reads with fs or the browser fetches from public/. If it is code, split it and import the part that is needed.`;
    const advice = /\.(css|s[ac]ss)$/.test(path)
      ? `import a smaller style sheet than ${path}, or serve it from public/ with a link element.`
      : `${edit === path ? 'move the bulk of it out of the bundle' : `stop importing ${path}`}. ${data}`;
    return { ...place, summary, advice: editing(edit, advice) };
  });
}

export const hugeModule: Rule = (build) => {
  const { costs, imports } = build;
  const own = costs.unclaimed().filter((module) => imports.lastOwn[module] === module);
  const importsOfFile = groupedBy(own, (module) => imports.importer[module]);
  const isHuge = (file: ModuleIndex) => costs.measured.ownUs[file] >= LARGE_FILE_US;
  const isBarrel = (file: ModuleIndex) => (importsOfFile.get(file)?.length ?? 0) >= BARREL_IMPORTS;
  return own
    .filter((file) => isHuge(file) || isBarrel(file))
    .map((file) => {
      const exported = isBarrel(file) ? (importsOfFile.get(file) as ModuleIndex[]) : [];
      return suspectOf(
        build,
        file,
        exported.filter((one) => !isHuge(one) && !isBarrel(one)),
      );
    });
};
