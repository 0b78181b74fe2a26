// "My code": the user's files, each with its own cost and that of the modules that it pulls in.

import { groupedBy, largest, sumOf } from '../../../trace-store/base/lists.ts';
import type { Findings, OwnFile, SearchText } from '../../../trace-store/protocol/index.ts';
import type { CostSums, SummedMeasure } from '../../../trace-store/queries/modules/cost-sums.ts';
import { type ModuleIndex, WITHOUT_MODULE } from '../../../trace-store/queries/modules/modules.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import type { Measures } from '../../../trace-store/store/measures/measures.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { importsOf, USE } from '../imports.ts';
import { projectFilesOf } from '../project-files.ts';
import { ownLoaderRows } from './own-loaders.ts';

const FIGURE_OF = { duration: 'durationUs', cpu: 'cpuUs', allocations: 'allocations' } as const;

export function ownFiles(
  snapshot: Snapshot,
  measures: Measures,
  byModule: CostSums,
  by: SummedMeasure,
  limit: number,
  search?: SearchText,
): Findings['ownFiles'] {
  const files = projectFilesOf(snapshot);
  const { sameFile } = files;
  const { lastOwn, entry, importer, use } = importsOf(snapshot);
  const fileOf = lastOwn.map((module) => sameFile[module]);
  const withPulledIn = byModule.regrouped(fileOf, fileOf.length);
  const allLoaders = ownLoaderRows(snapshot, measures);
  // A loader's row already has the calls that were sampled in its file.
  const isLoader = (file: ModuleIndex) => allLoaders.some(({ title }) => title === files.pathOf(file));
  const found = withPulledIn.used.filter((file) => file !== WITHOUT_MODULE && !isLoader(file));
  const matching = keepMatching(found, files.pathOf, search);

  const listed = new Map(withPulledIn.largest(by, limit, matching).map((file) => [file, [] as ModuleIndex[]]));
  for (const module of byModule.used) listed.get(fileOf[module])?.push(module);

  const rows = Array.from(listed, ([id, modules]): OwnFile => {
    const pulled = modules.filter((module) => lastOwn[module] !== module);
    const byPackage = groupedBy(
      pulled.filter((module) => entry[module] !== WITHOUT_MODULE),
      (module) => files.packageOf(entry[module]),
    );
    const heaviest = largest(byPackage, ([, own]) => sumOf(own, (module) => byModule.unitsOf(module, by)));
    const { count: _, ...figures } = byModule.sumOf(pulled);
    const bundled = modules.find((module) => lastOwn[module] === module && use[module] === USE.bundled);
    const importingFile = bundled === undefined ? WITHOUT_MODULE : fileOf[importer[bundled]];
    return {
      category: '',
      title: files.pathOf(id),
      ...byModule.sumOf(modules.filter((module) => lastOwn[module] === module)),
      subject: { kind: 'file', id, detail: 0 },
      together: { kind: 'file and imports', id, detail: 0 },
      importedBy: importingFile === WITHOUT_MODULE || importingFile === id ? null : files.pathOf(importingFile),
      runsAs: null,
      pulledIn: {
        ...figures,
        modules: pulled.length,
        heaviest: heaviest?.[0] ?? null,
        subject: pulled.length > 0 ? { kind: 'imports', id, detail: 0 } : null,
      },
    };
  });
  const loaders = keepMatching(allLoaders, ({ title }) => title, search);
  const amountOf = (file: OwnFile) => file[FIGURE_OF[by]] + file.pulledIn[FIGURE_OF[by]];
  const all = [...rows, ...loaders].sort((a, b) => amountOf(b) - amountOf(a));
  return { rows: all.slice(0, limit), size: matching.length + loaders.length };
}
