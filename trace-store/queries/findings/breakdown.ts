// The three ways in which findings divide a cost: by group, by module and by package.
import type { CostList, SearchText } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { keepMatching } from '../search/text-matcher.ts';
import { CostSums, type Naming, type SummedMeasure } from './cost-sums.ts';
import { groupsAt } from './groups.ts';
import { modulesOf } from './modules.ts';

export function namingsOf(snapshot: Snapshot): Record<'group' | 'module' | 'package', Naming> {
  const { pathOf, packageNames } = modulesOf(snapshot);
  return {
    group: { kind: 'group', nameOf: (group) => snapshot.store.labels.groupName(group) },
    module: { kind: 'module', nameOf: (module) => ({ category: '', title: pathOf(module) }) },
    package: { kind: 'package', nameOf: (id) => ({ category: '', title: packageNames[id] }) },
  };
}

/** Of the span that `below` last named, and all below it. */
export class Breakdown {
  readonly byModule: CostSums;
  private readonly byGroup: CostSums;
  private position: Position = 0;

  constructor(
    private readonly snapshot: Snapshot,
    measures: Measures,
  ) {
    this.byGroup = new CostSums(measures, snapshot.store.labels.groupCount);
    this.byModule = new CostSums(measures, modulesOf(snapshot).packageOfModule.length);
  }

  below(position: Position): this {
    this.position = position;
    this.byModule.clear().addSpans(modulesOf(this.snapshot).moduleAt, position, this.snapshot.tree.after[position]);
    return this;
  }

  groups(by: SummedMeasure, limit: number): CostList {
    const { snapshot, position } = this;
    this.byGroup.clear().addSpans(groupsAt(snapshot), position, snapshot.tree.after[position]);
    return this.byGroup.list(namingsOf(snapshot).group, by, limit);
  }

  modules(by: SummedMeasure, limit: number, ofPackage?: string, search?: SearchText): CostList {
    const { packageOfModule, packageNames, pathOf } = modulesOf(this.snapshot);
    const wanted = ofPackage === undefined ? null : packageNames.indexOf(ofPackage);
    const keys = this.byModule.used.filter((module) => wanted === null || packageOfModule[module] === wanted);
    return this.byModule.list(namingsOf(this.snapshot).module, by, limit, keepMatching(keys, pathOf, search));
  }

  packages(by: SummedMeasure, limit: number, search?: SearchText): CostList {
    const { packageOfModule, packageNames } = modulesOf(this.snapshot);
    const byPackage = this.byModule.regrouped(packageOfModule, packageNames.length);
    const keys = keepMatching(byPackage.used, (id) => packageNames[id], search);
    return byPackage.list(namingsOf(this.snapshot).package, by, limit, keys);
  }
}
