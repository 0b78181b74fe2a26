// To list what a deployment needs, Next.js follows every path that server code reads. For a path that is only known at
// run time, it goes through every file that the path could name.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, type Module, workOf } from '../model/build.ts';
import { isFrameworkPackage } from '../model/framework.ts';
import { folderOfMost } from '../model/paths.ts';
import { chainTo, isOwnSource, ownFileOf, routesReaching } from '../model/routes.ts';
import { fixedFolder, ignoreComment, keepFromServer } from '../remedies/file-tracing.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, listed, percent } from '../words/amounts.ts';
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

/** By share, each with the packages that came into the build through it. */
function heavilyTracedPackages({ settings, modules }: Build) {
  const viaPackages = new Map(modules.map((module) => [module.package, module.viaPackage]));
  const families = groupedBy(settings.tracedPackages ?? [], ({ name }) => viaPackages.get(name) ?? name);
  return Array.from(families, ([name, members]) => ({
    name,
    files: sumOf(members, ({ files }) => files),
    share: sumOf(members, ({ share }) => share),
  }))
    .filter(({ share }) => share >= FITTED.tracedPackageShare)
    .sort((a, b) => b.share - a.share);
}

function describeTracer(build: Build): Description {
  const heavy = heavilyTracedPackages(build);
  const named = heavy.map(({ name, files, share }) => `${percent(share, 1)} to ${name} (${counted(files, 'file')})`);
  const where =
    heavy.length > 0
      ? `Of that time, ${listed(named).replace(' to ', ' goes to ')}.`
      : 'That is slow where server code reads a path that is only known at run time, or imports a very large package.';
  // The framework is needed on the server.
  const avoidable = heavy.find(({ name }) => !isFrameworkPackage(name));
  return {
    edit: null,
    summary: `Next.js lists the files that the server may need. ${where}`,
    remedies: [
      avoidable ? keepFromServer(avoidable.name) : null,
      { ...fixedFolder(null), onlyIf: 'your server code reads a path that is only known at run time' },
    ],
  };
}

/** Under webpack, the tracer's spans name no files. */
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
      describe: () => describeTracer(build),
    },
  ],
};
