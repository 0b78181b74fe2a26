// The three ways in which findings divide a cost: by group, by module and by package.
import type { CostList, FindingsOrder } from '../../protocol/index.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { modulesOf } from './modules.ts';
import { remembered } from './remembered.ts';
import { type Naming, Tally } from './tally.ts';

export const groupsAt = remembered(({ tree: { size, label }, store }: Snapshot) => {
  const { group } = store.labels;
  const groups = new Int32Array(size);
  for (let at = 0; at < size; at++) groups[at] = group[label[at]];
  return groups;
});

export function namingsOf(snapshot: Snapshot): Record<'group' | 'module' | 'package', Naming> {
  const { pathOf, packageNames } = modulesOf(snapshot);
  return {
    group: { kind: 'group', nameOf: (group) => snapshot.store.labels.groupName(group) },
    module: { kind: 'module', nameOf: (module) => ({ category: '', title: pathOf(module) }) },
    package: { kind: 'package', nameOf: (id) => ({ category: '', title: packageNames[id] }) },
  };
}

/** Of the whole tree, or of the span that `below` last named. */
export class Breakdown {
  private readonly byGroup: Tally;
  private readonly byModule: Tally;

  constructor(
    private readonly snapshot: Snapshot,
    measures: Measures,
  ) {
    this.byGroup = new Tally(measures, snapshot.store.labels.groupCount);
    this.byModule = new Tally(measures, modulesOf(snapshot).packageOfModule.length);
  }

  below(position: number): this {
    const { snapshot } = this;
    const end = snapshot.tree.after[position];
    this.byGroup.clear().addSpans(groupsAt(snapshot), position, end);
    this.byModule.clear().addSpans(modulesOf(snapshot).moduleAt, position, end);
    return this;
  }

  groups(by: FindingsOrder, limit: number): CostList {
    return this.byGroup.list(namingsOf(this.snapshot).group, by, limit);
  }

  modules(by: FindingsOrder, limit: number, ofPackage?: string): CostList {
    const { packageOfModule, packageNames } = modulesOf(this.snapshot);
    const wanted = ofPackage === undefined ? null : packageNames.indexOf(ofPackage);
    const keys = this.byModule.used.filter((module) => wanted === null || packageOfModule[module] === wanted);
    return this.byModule.list(namingsOf(this.snapshot).module, by, limit, keys);
  }

  packages(by: FindingsOrder, limit: number): CostList {
    const { packageOfModule, packageNames } = modulesOf(this.snapshot);
    const byPackage = this.byModule.regrouped(packageOfModule, packageNames.length);
    return byPackage.list(namingsOf(this.snapshot).package, by, limit);
  }
}
