// Server code that reads a path which is only known at run time. To list what a deployment needs, Turbopack then goes
// through every file that the path could name.

import { MET } from '../../findings/imports.ts';
import { groupedBy } from '../../findings/lists.ts';
import { WITHOUT_MODULE } from '../../findings/modules.ts';
import { counted, editing, folderOfMost, isAtLeast, moduleSuspect, type Rule } from '../rule.ts';

const LEAST_FILES = 200;

export const fileTracing: Rule = (build) => {
  const { costs, imports, files } = build;
  const { importer, met, lastOwn } = imports;
  // A package's own files are part of what that package costs.
  const traced = costs
    .unclaimed()
    .filter((file) => met[file] === MET.copied && importer[file] !== WITHOUT_MODULE)
    .filter(
      (file) => lastOwn[importer[file]] === importer[file] || files.packageOf(file) !== files.packageOf(importer[file]),
    );
  return [...groupedBy(traced, (file) => importer[file])]
    .filter(([, found]) => found.length >= LEAST_FILES)
    .map(([reader, found]) => {
      const folder = folderOfMost(found.map(files.pathOf));
      // The search through the folders is recorded as the reader's own time.
      return moduleSuspect(build, 'file-tracing', folder, [reader, ...found], () => {
        const isOwn = lastOwn[reader] === reader;
        const edit = lastOwn[reader] === WITHOUT_MODULE ? null : files.pathOf(lastOwn[reader]);
        const fixed =
          "start the path with a fixed folder that holds only what is read, as in path.join(process.cwd(), 'data', name).";
        const ignore =
          ' If the files need not be deployed with the server, write /* turbopackIgnore: true */ before process.cwd().';
        const inPackage = `${files.packageOf(reader)} does the reading, so import it only where no route reaches it, or replace it.`;
        return {
          edit,
          chain: [...files.chainTo(reader), ...(isOwn ? [] : [files.packageOf(reader)]), `${folder}/`],
          routes: files.routesReaching([reader]),
          summary: `${files.pathOf(reader)} reads a path that is only known at run time, so ${counted(found.length, 'file')} are traced as ones that the server may need.`,
          advice: editing(edit, isOwn ? fixed + (isAtLeast(build, 16, 2) ? ignore : '') : inPackage),
        };
      });
    });
};
