// "My code": the user's files, each with its own cost and that of the modules that it pulls in.

import { groupedBy, largest, sumOf } from '../../../trace-store/base/lists.ts';
import type { Findings, OwnFile, SearchText } from '../../../trace-store/protocol/index.ts';
import type { CostSums, SummedMeasure } from '../../../trace-store/queries/modules/cost-sums.ts';
import { type ModuleIndex, WITHOUT_MODULE } from '../../../trace-store/queries/modules/modules.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { importsOf } from '../imports.ts';
import { projectFilesOf } from '../project-files.ts';

export function ownFiles(
  snapshot: Snapshot,
  byModule: CostSums,
  by: SummedMeasure,
  limit: number,
  search?: SearchText,
): Findings['ownFiles'] {
  const files = projectFilesOf(snapshot);
  const { sameFile } = files;
  const { lastOwn, entry } = importsOf(snapshot);
  const fileOf = lastOwn.map((module) => sameFile[module]);
  const withPulledIn = byModule.regrouped(fileOf, fileOf.length);
  const found = withPulledIn.used.filter((file) => file !== WITHOUT_MODULE);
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
    return {
      category: '',
      title: files.pathOf(id),
      ...byModule.sumOf(modules.filter((module) => lastOwn[module] === module)),
      subject: { kind: 'file', id, detail: 0 },
      pulledIn: {
        ...figures,
        modules: pulled.length,
        heaviest: heaviest?.[0] ?? null,
        subject: pulled.length > 0 ? { kind: 'imports', id, detail: 0 } : null,
      },
    };
  });
  return { rows, size: matching.length };
}
