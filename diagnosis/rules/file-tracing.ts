// To list what a deployment needs, Next.js follows every path that server code reads. For a path that is only known at
// run time, it goes through every file that the path could name.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, type Module, workOf } from '../model/build.ts';
import { folderOfMost } from '../model/paths.ts';
import { chainTo, isOwnSource, ownFileOf, routesReaching } from '../model/routes.ts';
import { fixedFolder, ignoreComment } from '../remedies/file-tracing.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import type { Description, Rule } from './rule.ts';

function describe(build: Build, reader: Module, folder: string, traced: Module[]): Description {
  const edit = ownFileOf(build, reader)?.path ?? null;
  const elsewhere = `${reader.package} does the reading, so import it only where no route reaches it, or replace it`;
  return {
    edit,
    chain: [...chainTo(build, reader), ...(reader.package ? [reader.package] : []), `${folder}/`],
    routes: routesReaching(build, [reader]),
    summary: `${reader.path} reads a path that is only known at run time, so ${counted(fileCountOf(traced), 'file')} are traced as ones that the server may need.`,
    remedies: isOwnSource(reader)
      ? [fixedFolder(edit), ignoreComment(build, reader.path)]
      : [byHand('move-import', edit, elsewhere)],
  };
}

export const readersOfFiles: Rule = {
  kind: 'file-tracing',
  needs: ['modules'],
  find(build) {
    const copied = build.modules.filter(({ use }) => use === 'copied');
    return [...groupedBy(copied, ({ importer }) => importer)].flatMap(([importer, found]) => {
      if (!importer) return [];
      const reader = build.modules[importer];
      // A package's own files are part of what that package costs.
      const traced = found.filter((file) => isOwnSource(reader) || file.package !== reader.package);
      if (fileCountOf(traced) < FITTED.tracedFiles) return [];
      const folder = folderOfMost(traced);
      // The search through the folders is recorded as the reader's own time.
      const modules = [reader, ...traced];
      return {
        culprit: folder,
        basis: 'apportioned',
        modules,
        describe: () => describe(build, reader, folder, traced),
      };
    });
  },
};

/** Under webpack the tracer names no files. */
export const tracingAsAWhole: Rule = {
  kind: 'file-tracing',
  needs: ['steps'],
  find: (build, costs) => [
    {
      culprit: 'file tracing',
      basis: 'measured',
      work: workOf(build, 'file-tracing'),
      phases: ['file tracing'],
      leastUs: costs.slowStepUs,
      describe: () => ({
        edit: null,
        summary:
          'Next.js lists the files that the server may need. That is slow where server code reads a path that is only known at run time, or imports a very large package. This trace does not name the files.',
        remedies: [{ ...fixedFolder(null), onlyIf: 'your server code reads such a path' }],
      }),
    },
  ],
};
