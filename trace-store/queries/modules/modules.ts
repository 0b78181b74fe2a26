// The module and the package of every span. A string is read once, when a span first names its file with it, and the
// numbers given here hold as the trace grows.

import { withRoom } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import { release } from '../../base/release.ts';
import {
  FILE_NAMING,
  FILE_READERS,
  fileNamingOf,
  isScriptFile,
  LOCATION_KEYS,
  packageOfPath,
} from '../../formats/file-names.ts';
import { BUILD_ARGUMENT, BUNDLING, NO_MODULE, type Numbered } from '../../protocol/index.ts';
import type { Label, Position, StringId } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT, type SpanTree } from '../../store/snapshot/span-tree.ts';
import { inPieces } from '../../store/snapshot/workspace.ts';
import type { Store } from '../../store/store.ts';
import { firstValue, groupWordsOf } from '../groups.ts';
import { remembered, rememberedInIndex } from '../remembered.ts';

export type ModuleIndex = Numbered<'module'>;

/** The first two modules are no files. Each is alone in the package of the same number. */
export const WITHOUT_MODULE: ModuleIndex = 0;
export const BUNDLING_MODULE: ModuleIndex = 1;
export const FIRST_FILE: ModuleIndex = 2;
const STAND_INS = [NO_MODULE, BUNDLING];

const OPENING_BRACKET = Buffer.from('[');

const UNREAD = 0;
const NO_FILE = -1;

/** A span without a file of its own has its parent's. Each label is read once, however many spans have it. */
function inheritModules({ size, label, parent }: SpanTree, labelCount: number, read: (label: Label) => number) {
  const known = new Int32Array(labelCount);
  const moduleAt = new Int32Array(size);
  const tops: Position[] = [];
  inPieces(ROOT + 1, size, (from, to) => {
    for (let at = from; at < to; at++) {
      known[label[at]] ||= read(label[at]);
      const own = known[label[at]];
      const above = moduleAt[parent[at]];
      moduleAt[at] = own === NO_FILE ? above : own;
      if (own !== NO_FILE && own !== above) tops.push(at);
    }
  });
  release(known);
  return { moduleAt, tops: Int32Array.from(tops) };
}

export class ModuleTable {
  /** By module: its path, as an id in the store's strings, where most paths are already. */
  readonly pathOfModule: StringId[] = [0, 0];
  readonly packageOfModule = [WITHOUT_MODULE, BUNDLING_MODULE];
  /** By module: 1 for JavaScript, TypeScript and JSON. */
  readonly isScript = [0, 0];
  readonly packageNames = [...STAND_INS];
  private readonly packageIds = new Map<string, number>();
  /** By path in lower case, for locations alone. */
  private readonly spellings = new Map<string, string>();
  private moduleOfPath = new Int32Array(0);
  /** By reader, then by string: a module, `UNREAD` or `NO_FILE`. */
  private readonly moduleOfString = FILE_READERS.map(() => Int32Array.of(NO_FILE));

  constructor(private readonly store: Pick<Store, 'labels' | 'strings' | 'kernel'>) {}

  byPosition({ tree }: Snapshot, fileNaming: Uint8Array): Pick<Modules, 'moduleAt' | 'tops'> {
    checkpoint();
    const { labels, strings, kernel } = this.store;
    const { nameArgument, group } = labels;
    for (const reader of new Set([...fileNaming, FILE_NAMING.turbopackName])) {
      if (reader >= FILE_READERS.length) continue;
      this.moduleOfString[reader] = withRoom(this.moduleOfString[reader], kernel.call.stringCount());
    }
    const locationKeys = LOCATION_KEYS.map((key) => strings.intern(key));
    const fileKeys = [strings.intern(BUILD_ARGUMENT.file)];
    const moduleOfLabel = (label: Label): number => {
      const how = fileNaming[group[label]];
      if (how >= FILE_READERS.length) return how === FILE_NAMING.bundling ? BUNDLING_MODULE : NO_FILE;
      const keys = how === FILE_NAMING.location ? locationKeys : fileKeys;
      const module = this.moduleOf(
        how,
        how <= FILE_NAMING.webpackRequest ? nameArgument[label] : this.firstOf(label, keys),
      );
      // Trace events may be a Turbopack trace that was exported.
      return module === NO_FILE && how === FILE_NAMING.location
        ? this.moduleOf(FILE_NAMING.turbopackName, nameArgument[label])
        : module;
    };
    return inheritModules(tree, labels.count, moduleOfLabel);
  }

  /** The module that a span's `name` argument was found to name. */
  named(name: StringId): ModuleIndex {
    return Math.max(WITHOUT_MODULE, this.moduleOfString[FILE_NAMING.turbopackName][name] ?? NO_FILE);
  }

  private moduleOf(reader: number, text: StringId): number {
    return this.moduleOfString[reader][text] || this.read(reader, text);
  }

  private firstOf(label: Label, keys: StringId[]): StringId {
    for (const key of keys) {
      const value = firstValue(this.store.labels, label, key);
      if (value) return value;
    }
    return 0;
  }

  private read(reader: number, name: StringId): number {
    const { strings } = this.store;
    // Most of Turbopack's names are no path, which the first byte tells without decoding them.
    const couldBe = reader !== FILE_NAMING.turbopackName || strings.startsWith(name, OPENING_BRACKET, false);
    const text = couldBe ? strings.text(name) : '';
    const written = couldBe ? FILE_READERS[reader](text) : null;
    const path = written !== null && reader === FILE_NAMING.location ? this.firstSpellingOf(written) : written;
    let module = NO_FILE;
    if (path !== null) {
      const isStart = text.length === strings.byteLength(name) && text.startsWith(path);
      module = this.moduleAtPath(path, isStart ? strings.internStart(name, path.length) : strings.intern(path));
    }
    this.moduleOfString[reader][name] = module;
    return module;
  }

  /** Where file names ignore case, tsc names a file once as it is and then in lower case. */
  private firstSpellingOf(path: string): string {
    const lower = path.toLowerCase();
    if (!this.spellings.has(lower)) this.spellings.set(lower, path);
    return path === lower ? (this.spellings.get(lower) as string) : path;
  }

  private moduleAtPath(path: string, id: StringId): ModuleIndex {
    this.moduleOfPath = withRoom(this.moduleOfPath, id + 1);
    if (this.moduleOfPath[id] === UNREAD) {
      const owner = packageOfPath(path);
      if (!this.packageIds.has(owner)) this.packageIds.set(owner, this.packageNames.push(owner) - 1);
      this.packageOfModule.push(this.packageIds.get(owner) as number);
      this.isScript.push(Number(isScriptFile(path)));
      this.moduleOfPath[id] = this.pathOfModule.push(id) - 1;
    }
    return this.moduleOfPath[id];
  }
}

export interface Modules {
  /** By position. */
  moduleAt: Int32Array;
  /** The spans whose module is not their parent's, rising. */
  tops: Int32Array;
  /** By group: one of `FILE_NAMING`. */
  fileNaming: Uint8Array;
  packageOfModule: number[];
  packageNames: string[];
  pathOfModule: StringId[];
  isScript: number[];
  moduleNamed(name: StringId): ModuleIndex;
  pathOf(module: ModuleIndex): string;
}

/** Saved in the index, because the explanation that is saved there refers to modules by these numbers. */
const tableOf = rememberedInIndex(
  'modules',
  ({ labels, strings, kernel }: Store) => new ModuleTable({ labels, strings, kernel }),
);

export const modulesOf = remembered((snapshot: Snapshot): Modules => {
  const { strings, traits } = snapshot.store;
  const table = tableOf(snapshot.store);
  const fileNaming = Uint8Array.from(groupWordsOf(snapshot), (words) => fileNamingOf(words, traits.format));
  return {
    ...table.byPosition(snapshot, fileNaming),
    fileNaming,
    packageOfModule: table.packageOfModule,
    packageNames: table.packageNames,
    pathOfModule: table.pathOfModule,
    isScript: table.isScript,
    moduleNamed: (name) => table.named(name),
    pathOf: (module) => STAND_INS[module] ?? strings.text(table.pathOfModule[module]),
  };
});
