// How each module came into the build. A bundler's spans nest in the order of discovery, so the module above a
// module's span is its first importer. That makes a tree, although the imports themselves are a graph:
//
//   app/page.js ─ ui/bar.js ─ icons/index.js ─ icons/star.js      The last own file of both icons is ui/bar.js,
//               └ next/link.js                                    and their entry is icons/index.js.

import { checkpoint } from '../../trace-store/base/checkpoint.ts';
import { FILE_NAMING } from '../../trace-store/formats/file-names.ts';
import { OWN_PACKAGE } from '../../trace-store/protocol/index.ts';
import { groupWordsOf } from '../../trace-store/queries/groups.ts';
import { FIRST_FILE, type ModuleIndex, modulesOf, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { StringId } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { isFrameworkPackage, isGeneratedByFramework } from './framework.ts';
import { TURBOPACK } from './span-names.ts';

/** As `ModuleUse`. Of a module's spans, the one with the lowest number tells best who imports it. */
export const USE = { bundled: 0, traced: 1, copied: 2, mentioned: 3, never: 4 };

export const ORIGIN = { framework: 0, own: 1, package: 2 };

/** All columns are by module. */
export interface Imports {
  importer: Int32Array;
  use: Uint8Array;
  origin: Uint8Array;
  /** The nearest of the user's files above it; a file that the user wrote and that is bundled has itself. */
  lastOwn: Int32Array;
  /** For what a package brought in: the first module of a package below `lastOwn`. */
  entry: Int32Array;
  /** The files, each after its importer. */
  order: Int32Array;
}

function firstImporters(snapshot: Snapshot): Pick<Imports, 'importer' | 'use'> {
  checkpoint();
  const { label, parent } = snapshot.tree;
  const { labels, strings } = snapshot.store;
  const { moduleAt, tops, fileNaming, packageOfModule, pathOfModule } = modulesOf(snapshot);
  const isInGraph = groupWordsOf(snapshot).map(({ name }) => TURBOPACK.moduleGraph.includes(name));
  const howNameUses = (name: StringId, module: ModuleIndex) => {
    if (name === pathOfModule[module]) return USE.copied;
    return strings.text(name).includes(TURBOPACK.tracingLayer) ? USE.traced : USE.bundled;
  };
  const importer = new Int32Array(packageOfModule.length);
  const use = new Uint8Array(packageOfModule.length).fill(USE.never);
  for (let index = 0; index < tops.length; index++) {
    const at = tops[index];
    const module = moduleAt[at];
    if (module < FIRST_FILE || use[module] === USE.bundled) continue;
    const above = moduleAt[parent[at]];
    const group = labels.group[label[at]];
    let how =
      fileNaming[group] === FILE_NAMING.turbopackName || fileNaming[group] === FILE_NAMING.recordedFile
        ? USE.mentioned
        : USE.bundled;
    if (isInGraph[group] && fileNaming[group] === FILE_NAMING.turbopackName)
      how = howNameUses(labels.nameArgument[label[at]], module);
    // A mention below no file, as in bundling, says less than one below a file.
    if (how < use[module] || (how === USE.mentioned && use[module] === how && importer[module] === WITHOUT_MODULE)) {
      use[module] = how;
      importer[module] = above < FIRST_FILE ? WITHOUT_MODULE : above;
    }
  }
  return { importer, use };
}

/** Links that were found in different passes of the bundler can close a loop, which is cut here. */
function importersFirst(importer: Int32Array): Int32Array {
  const order = new Int32Array(importer.length - FIRST_FILE);
  const reachedFrom = new Int32Array(importer.length);
  const path: ModuleIndex[] = [];
  for (let first = FIRST_FILE, placed = 0; first < importer.length; first++) {
    for (let module = first; module !== WITHOUT_MODULE && reachedFrom[module] === 0; module = importer[module]) {
      reachedFrom[module] = first;
      path.push(module);
      if (reachedFrom[importer[module]] === first) importer[module] = WITHOUT_MODULE;
    }
    while (path.length > 0) order[placed++] = path.pop() as ModuleIndex;
  }
  return order;
}

export const importsOf = remembered((snapshot: Snapshot): Imports => {
  const { packageOfModule, packageNames, pathOf } = modulesOf(snapshot);
  const { importer, use } = firstImporters(snapshot);
  const order = importersFirst(importer);
  const ownPackage = packageNames.indexOf(OWN_PACKAGE);
  const isFramework = packageNames.map(isFrameworkPackage);
  const origin = new Uint8Array(importer.length);
  const lastOwn = new Int32Array(importer.length);
  const entry = new Int32Array(importer.length);
  for (const module of order) {
    const above = importer[module];
    const owner = packageOfModule[module];
    if (isFramework[owner] || (owner === ownPackage && isGeneratedByFramework(pathOf(module)))) continue;
    const isCopied = use[module] === USE.copied;
    if (owner === ownPackage && !isCopied) {
      origin[module] = ORIGIN.own;
      lastOwn[module] = module;
    } else if (above === WITHOUT_MODULE || origin[above] !== ORIGIN.framework) {
      origin[module] = owner === ownPackage ? ORIGIN.own : ORIGIN.package;
      lastOwn[module] = lastOwn[above];
      if (owner !== ownPackage) entry[module] = entry[above] || module;
    }
  }
  return { importer, use, origin, lastOwn, entry, order };
});
