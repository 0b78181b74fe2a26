// "My code": the user's files, each with its own cost and that of the modules that it pulls in.
import type { Findings, OwnFile, SearchText } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { keepMatching } from '../search/text-matcher.ts';
import { namingsOf } from './breakdown.ts';
import type { CostSums, SummedMeasure } from './cost-sums.ts';
import { importsOf } from './imports.ts';
import { type ModuleIndex, modulesOf, WITHOUT_MODULE } from './modules.ts';

export function ownFiles(
  snapshot: Snapshot,
  byModule: CostSums,
  by: SummedMeasure,
  limit: number,
  search?: SearchText,
): Findings['ownFiles'] {
  const { pathOf, packageOfModule, packageNames } = modulesOf(snapshot);
  const { lastOwn, entry } = importsOf(snapshot);
  const withPulledIn = byModule.regrouped(lastOwn, lastOwn.length);
  const files = withPulledIn.used.filter((file) => file !== WITHOUT_MODULE);
  const ranked = withPulledIn.ranked(by, keepMatching(files, pathOf, search));

  const pulledInBy = new Map(Array.from(ranked.subarray(0, limit), (file) => [file, [] as ModuleIndex[]]));
  for (const module of byModule.used) if (lastOwn[module] !== module) pulledInBy.get(lastOwn[module])?.push(module);

  const heaviestPackage = (modules: ModuleIndex[]): string | null => {
    const units = new Map<number, number>();
    for (const module of modules) {
      const owner = packageOfModule[entry[module]];
      if (entry[module] !== WITHOUT_MODULE) units.set(owner, (units.get(owner) ?? 0) + byModule.unitsOf(module, by));
    }
    const [heaviest] = [...units].sort((a, b) => b[1] - a[1]);
    return heaviest ? packageNames[heaviest[0]] : null;
  };

  const naming = namingsOf(snapshot).module;
  const rows = Array.from(pulledInBy, ([file, modules]): OwnFile => {
    const { count: _, ...figures } = byModule.sumOf(modules);
    const subject = modules.length > 0 ? ({ kind: 'imports', id: file, detail: 0 } as const) : null;
    const pulledIn = { ...figures, modules: modules.length, heaviest: heaviestPackage(modules), subject };
    return { ...byModule.rowOf(naming, file), pulledIn };
  });
  return { rows, size: ranked.length };
}
