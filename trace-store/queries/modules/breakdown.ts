// The three ways in which findings divide a cost: by group, by module and by package.
import type { CostList, SearchText } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { groupsAt } from '../groups.ts';
import { keepMatching } from '../search/text-matcher.ts';
import { CostSums, type Naming, type SummedMeasure } from './cost-sums.ts';
import { modulesOf } from './modules.ts';

export function namingsOf(snapshot: Snapshot): Record<'group' | 'module' | 'package', Naming> {
  const { pathOf, packageNames } = modulesOf(snapshot);
  return {
    group: { kind: 'group', nameOf: (group) => snapshot.store.labels.groupName(group) },
    module: { kind: 'module', nameOf: (module) => ({ category: '', title: pathOf(module) }) },
    package: { kind: 'package', nameOf: (id) => ({ category: '', title: packageNames[id] }) },
  };
}

/** The costs of the span at `top` and all below it, by module, package and group. */
export class Breakdown {
  readonly byModule: CostSums;
  private knownByGroup: CostSums | null = null;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly measures: Measures,
    private readonly top: Position,
  ) {
    const { moduleAt, packageOfModule } = modulesOf(snapshot);
    this.byModule = CostSums.below(snapshot, measures, top, moduleAt, packageOfModule.length);
  }

  get byGroup(): CostSums {
    const { snapshot, measures, top } = this;
    this.knownByGroup ??= CostSums.below(snapshot, measures, top, groupsAt(snapshot), snapshot.store.labels.groupCount);
    return this.knownByGroup;
  }

  groups(by: SummedMeasure, limit: number): CostList {
    return this.byGroup.list(namingsOf(this.snapshot).group, by, limit);
  }

  modules(by: SummedMeasure, limit: number, ofPackage?: string, search?: SearchText): CostList {
    const { packageOfModule, packageNames, pathOf } = modulesOf(this.snapshot);
    const wanted = ofPackage === undefined ? null : packageNames.indexOf(ofPackage);
    const { used } = this.byModule;
    const keys = wanted === null ? used : used.filter((module) => packageOfModule[module] === wanted);
    return this.byModule.list(namingsOf(this.snapshot).module, by, limit, keepMatching(keys, pathOf, search));
  }

  packages(by: SummedMeasure, limit: number, search?: SearchText): CostList {
    const { packageOfModule, packageNames } = modulesOf(this.snapshot);
    const byPackage = this.byModule.regrouped(packageOfModule, packageNames.length);
    const keys = keepMatching(byPackage.used, (id) => packageNames[id], search);
    return byPackage.list(namingsOf(this.snapshot).package, by, limit, keys);
  }
}
