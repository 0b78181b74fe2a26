// An import whose path is only known at run time, for which the bundler takes in every file that could match.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, type Module } from '../model/build.ts';
import { lineOfImport } from '../model/import-graph.ts';
import { folderOfMost, isInFolder } from '../model/paths.ts';
import { chainTo, routesReaching } from '../model/routes.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import type { Description, Rule } from './rule.ts';

const describe = (build: Build, file: Module, folder: string, matches: Module[]): Description => ({
  edit: file.path,
  line: lineOfImport(build.importGraph, file.path, new Set(matches.map(({ path }) => path))),
  chain: [...chainTo(build, file), `${folder}/`],
  routes: routesReaching(build, [file]),
  summary: `An import in ${file.path} names its files by a pattern, so all ${counted(fileCountOf(matches), 'matching file')} are compiled and bundled.`,
  remedies: [
    byHand(
      'narrower-pattern',
      file.path,
      'import the files that it needs by their full paths, or narrow the pattern to a smaller folder',
    ),
    byHand('read-content', null, 'read them with fs instead, where they are content and not code'),
  ],
});

export const importPattern: Rule = {
  kind: 'import-pattern',
  needs: ['modules'],
  find(build) {
    const importsOf = groupedBy(
      build.modules.filter(({ use }) => use !== 'copied'),
      ({ importer }) => importer,
    );
    return build.modules.flatMap((file) => {
      const imported = importsOf.get(file.id) ?? [];
      if (!file.hasImportPattern || fileCountOf(imported) < FITTED.patternMatches) return [];
      const folder = folderOfMost(imported);
      const matches = imported.filter(({ path }) => isInFolder(path, folder));
      // What the matches import counts too, except for a package, which is a suspect of its own.
      const modules = [...matches];
      for (const module of modules) {
        for (const next of importsOf.get(module.id) ?? [])
          if (next.viaPackage === module.viaPackage) modules.push(next);
      }
      modules.push(file);
      return { culprit: folder, basis: 'apportioned', modules, describe: () => describe(build, file, folder, matches) };
    });
  },
};
