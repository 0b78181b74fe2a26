// The module and the package of every span. A string is read once, when a span first has it as its name, and the
// numbers given here hold as the trace grows. Module 0 and package 0 are "no module".

import { withRoom } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import { NO_MODULE } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Store } from '../../store/store.ts';
import { MODULE_PREFIX, packageOfPath, pathOfModule } from './module-names.ts';
import { remembered } from './remembered.ts';

const PREFIX_BYTES = Buffer.from(MODULE_PREFIX);
const UNREAD = 0;
const NOT_A_MODULE = -1;

class ModuleIndex {
  /** By module: its path, as an id in the store's strings, where most paths are already. */
  readonly pathOfModule = [0];
  readonly packageOfModule = [0];
  readonly packageNames = [NO_MODULE];
  private readonly packageIds = new Map<string, number>();
  private moduleOfString = Int32Array.of(NOT_A_MODULE);

  constructor(private readonly store: Store) {}

  byPosition({ tree }: Snapshot): Int32Array {
    checkpoint();
    const { size, label, parent } = tree;
    const { nameArgument } = this.store.labels;
    this.moduleOfString = withRoom(this.moduleOfString, this.store.kernel.call.stringCount());
    const modules = new Int32Array(size);
    for (let at = ROOT + 1; at < size; at++) {
      const name = nameArgument[label[at]];
      const module = this.moduleOfString[name] || this.read(name);
      modules[at] = module === NOT_A_MODULE ? modules[parent[at]] : module;
    }
    return modules;
  }

  private read(name: number): number {
    const module = this.store.strings.startsWith(name, PREFIX_BYTES, false) ? this.moduleNamed(name) : NOT_A_MODULE;
    this.moduleOfString[name] = module;
    return module;
  }

  private moduleNamed(name: number): number {
    const { strings } = this.store;
    const text = strings.text(name);
    const path = pathOfModule(text);
    const isAscii = text.length === strings.byteLength(name);
    const id = path === text ? name : isAscii ? strings.internStart(name, path.length) : strings.intern(path);
    this.moduleOfString = withRoom(this.moduleOfString, id + 1);
    if (this.moduleOfString[id] === UNREAD) {
      const owner = packageOfPath(path);
      if (!this.packageIds.has(owner)) this.packageIds.set(owner, this.packageNames.push(owner) - 1);
      this.packageOfModule.push(this.packageIds.get(owner) as number);
      this.moduleOfString[id] = this.pathOfModule.push(id) - 1;
    }
    return this.moduleOfString[id];
  }
}

export interface Modules {
  moduleAt: Int32Array;
  packageOfModule: number[];
  packageNames: string[];
  pathOf(module: number): string;
}

const indexOf = remembered((store: Store) => new ModuleIndex(store));

export const modulesOf = remembered((snapshot: Snapshot): Modules => {
  const index = indexOf(snapshot.store);
  return {
    moduleAt: index.byPosition(snapshot),
    packageOfModule: index.packageOfModule,
    packageNames: index.packageNames,
    pathOf: (module) => (module === 0 ? NO_MODULE : snapshot.store.strings.text(index.pathOfModule[module])),
  };
});
