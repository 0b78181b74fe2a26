// How each module came into the build. A bundler's spans nest in the order of discovery, so the module above a
// module's span is its first importer. That makes a tree, although the imports themselves are a graph:
//
//   app/page.js ─ ui/bar.js ─ icons/index.js ─ icons/star.js      The last own file of both icons is ui/bar.js,
//               └ next/link.js                                    and their entry is icons/index.js.

import { checkpoint } from '../../trace-store/base/checkpoint.ts';
import { OWN_PACKAGE } from '../../trace-store/protocol/index.ts';
import { groupWordsOf } from '../../trace-store/queries/groups.ts';
import {
  FIRST_FILE,
  type ModuleIndex,
  modulesOf,
  SAYS,
  WITHOUT_MODULE,
} from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { StringId } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';

/** What every Next.js app has, whichever of its files asks for it first. */
const FRAMEWORK_PACKAGES = new Set([
  ...['next', '@next/env', 'styled-jsx', '@swc/helpers', 'client-only', 'server-only'],
  ...['react', 'react-dom', 'scheduler'],
]);
/** Next.js makes these files up, and places them in the project. The last is webpack's output, which PostCSS minifies. */
const MADE_UP = /(^|\/)\.next(-internal)?\/|_\.loader\.mjs$|(^|\/)static\/css\/[0-9a-f]{16}\.css$/;
/** The second is Next.js 14's. */
const GRAPH_SPANS = ['module', 'chunking module'];
const TRACING_LAYER = ' [externals-tracing]';

/**
 * How a span met its module; the lowest tells best who imports it. `traced` is code that is only followed to list the
 * files that a server needs, and `copied` is a plain file on that list.
 */
export const MET = { bundled: 0, traced: 1, copied: 2, mentioned: 3, never: 4 };

export const ORIGIN = { framework: 0, own: 1, package: 2 };

/** All columns are by module. */
export interface Imports {
  importer: Int32Array;
  met: Uint8Array;
  origin: Uint8Array;
  /** The nearest of the user's files above it; a file that the user wrote and that is bundled has itself. */
  lastOwn: Int32Array;
  /** For what a package brought in: the first module of a package below `lastOwn`. */
  entry: Int32Array;
  /** The files, each after its importer. */
  order: Int32Array;
}

function firstImporters(snapshot: Snapshot): Pick<Imports, 'importer' | 'met'> {
  checkpoint();
  const { label, parent } = snapshot.tree;
  const { labels, strings } = snapshot.store;
  const { moduleAt, tops, says, packageOfModule, pathOfModule } = modulesOf(snapshot);
  const isInGraph = groupWordsOf(snapshot).map(({ name }) => GRAPH_SPANS.includes(name));
  const metByName = (name: StringId, module: ModuleIndex) => {
    if (name === pathOfModule[module]) return MET.copied;
    return strings.text(name).includes(TRACING_LAYER) ? MET.traced : MET.bundled;
  };
  const importer = new Int32Array(packageOfModule.length);
  const met = new Uint8Array(packageOfModule.length).fill(MET.never);
  for (let index = 0; index < tops.length; index++) {
    const at = tops[index];
    const module = moduleAt[at];
    if (module < FIRST_FILE || met[module] === MET.bundled) continue;
    const above = moduleAt[parent[at]];
    const group = labels.group[label[at]];
    let how = says[group] === SAYS.turbopackName || says[group] === SAYS.recordedFile ? MET.mentioned : MET.bundled;
    if (isInGraph[group] && says[group] === SAYS.turbopackName) how = metByName(labels.nameArgument[label[at]], module);
    // A mention below no file, as in bundling, says less than one below a file.
    if (how < met[module] || (how === MET.mentioned && met[module] === how && importer[module] === WITHOUT_MODULE)) {
      met[module] = how;
      importer[module] = above < FIRST_FILE ? WITHOUT_MODULE : above;
    }
  }
  return { importer, met };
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
  const { importer, met } = firstImporters(snapshot);
  const order = importersFirst(importer);
  const ownPackage = packageNames.indexOf(OWN_PACKAGE);
  const isFramework = packageNames.map((name) => FRAMEWORK_PACKAGES.has(name));
  const origin = new Uint8Array(importer.length);
  const lastOwn = new Int32Array(importer.length);
  const entry = new Int32Array(importer.length);
  for (const module of order) {
    const above = importer[module];
    const owner = packageOfModule[module];
    if (isFramework[owner] || (owner === ownPackage && MADE_UP.test(pathOf(module)))) continue;
    const isCopied = met[module] === MET.copied;
    if (owner === ownPackage && !isCopied) {
      origin[module] = ORIGIN.own;
      lastOwn[module] = module;
    } else if (above === WITHOUT_MODULE || origin[above] !== ORIGIN.framework) {
      origin[module] = owner === ownPackage ? ORIGIN.own : ORIGIN.package;
      lastOwn[module] = lastOwn[above];
      if (owner !== ownPackage) entry[module] = entry[above] || module;
    }
  }
  return { importer, met, origin, lastOwn, entry, order };
});
