// The module and the package of every span. A string is read once, when a span first has it as its name, and the
// numbers given here hold as the trace grows. Module 0 and package 0 are "no module".
import { NO_MODULE } from '../../protocol.ts';
import { checkpoint } from '../../store/checkpoint.ts';
import { withRoom } from '../../store/growing.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import { ROOT } from '../../store/span-tree.ts';
import type { Store } from '../../store/store.ts';
import { MODULE_PREFIX, packageOfPath, pathOfModule } from './module-names.ts';
import { remembered } from './remembered.ts';

const PREFIX_BYTES = Buffer.from(MODULE_PREFIX);
const UNREAD = 0;
const NOT_A_MODULE = -1;

class Names {
  readonly names = [NO_MODULE];
  private readonly ids = new Map<string, number>();

  idOf(name: string): number {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.names.push(name) - 1;
      this.ids.set(name, id);
    }
    return id;
  }
}

class ModuleIndex {
  readonly modules = new Names();
  readonly packages = new Names();
  readonly packageOfModule = [0];
  private moduleOfString = Int32Array.of(NOT_A_MODULE);

  constructor(private readonly store: Store) {}

  byPosition({ tree }: Snapshot): Int32Array {
    checkpoint();
    const { size, label, parent } = tree;
    const { nameArgument } = this.store.labels;
    const known = withRoom(this.moduleOfString, this.store.kernel.call.stringCount());
    this.moduleOfString = known;
    const modules = new Int32Array(size);
    for (let at = ROOT + 1; at < size; at++) {
      const name = nameArgument[label[at]];
      if (known[name] === UNREAD) known[name] = this.read(name);
      modules[at] = known[name] === NOT_A_MODULE ? modules[parent[at]] : known[name];
    }
    return modules;
  }

  private read(name: number): number {
    const { strings } = this.store;
    if (!strings.startsWith(name, PREFIX_BYTES, false)) return NOT_A_MODULE;
    const path = pathOfModule(strings.text(name));
    const module = this.modules.idOf(path);
    if (module === this.packageOfModule.length) this.packageOfModule.push(this.packages.idOf(packageOfPath(path)));
    return module;
  }
}

export interface Modules {
  moduleAt: Int32Array;
  packageOfModule: number[];
  paths: string[];
  packageNames: string[];
}

const indexOf = remembered((store: Store) => new ModuleIndex(store));

export const modulesOf = remembered((snapshot: Snapshot): Modules => {
  const index = indexOf(snapshot.store);
  const { packageOfModule, modules, packages } = index;
  return { moduleAt: index.byPosition(snapshot), packageOfModule, paths: modules.names, packageNames: packages.names };
});
