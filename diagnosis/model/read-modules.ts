// Turns the trace's modules, of which there can be a million, into the few that the rules need to tell apart.
import { posix } from 'node:path';
import { OWN_PACKAGE } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, type ModuleIndex, modulesOf, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { FITTED } from '../fitted.ts';
import type { Layer, Module } from './build.ts';
import type { BundlerTime } from './bundler-time.ts';
import { importsOf, ORIGIN, USE } from './imports.ts';
import type { Outline } from './outline.ts';
import { projectFilesOf } from './project-files.ts';
import { TURBOPACK, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

const ORIGINS = ['framework', 'own', 'package'] as const;
const USES = ['bundled', 'traced', 'copied', 'mentioned', 'mentioned'] as const;

/** Turbopack has the layer in a module's name, as in `a.js [app-client] (ecmascript)`. */
const TURBOPACK_LAYERS: [Layer, string[]][] = [
  ['browser', ['client]']],
  ['ssr', ['ssr]']],
  ['edge', ['edge-r', 'edge]', ' [middleware']],
  ['app server', [' [app-r']],
];
const WEBPACK_LAYERS: [Layer, RegExp][] = [
  ['browser', /browser/],
  ['ssr', /ssr/],
  ['edge', /edge|middleware/],
  ['app server', /rsc/],
];

type Visit<Value> = (module: ModuleIndex, value: Value) => void;

function forEachLayer(snapshot: Snapshot, spans: SpanReader, { tracedBundler }: Outline, visit: Visit<Layer>): void {
  const { moduleAt, moduleNamed } = modulesOf(snapshot);
  if (tracedBundler === 'webpack') {
    for (const span of spans.named(WEBPACK.module)) {
      const written = spans.argument(span, 'layer') ?? '';
      for (const [layer, pattern] of WEBPACK_LAYERS) if (pattern.test(written)) visit(moduleAt[span], layer);
    }
    return;
  }
  for (const [layer, marks] of TURBOPACK_LAYERS) {
    for (const mark of marks) {
      const isMarked = snapshot.store.strings.containing(mark, false);
      for (let id = isMarked.indexOf(1); id >= 0; id = isMarked.indexOf(1, id + 1)) visit(moduleNamed(id), layer);
    }
  }
}

function filesWithPatterns(snapshot: Snapshot, spans: SpanReader, { tracedBundler }: Outline): Set<ModuleIndex> {
  const { moduleAt } = modulesOf(snapshot);
  const patterns =
    tracedBundler === 'webpack'
      ? spans.named(WEBPACK.namelessModule).filter((span) => !spans.argument(span, 'name'))
      : spans.withNameArgumentContaining(TURBOPACK.patternMarks);
  return new Set(patterns.map((span) => moduleAt[span]));
}

export interface ReadModules {
  modules: Module[];
  /** By the trace's module: the id of the `Module` that stands for it. */
  idOf: Int32Array;
}

/** `viaPackages` are those that the whole import graph gives. For any other module, its first importer decides. */
export function readModules(
  snapshot: Snapshot,
  spans: SpanReader,
  outline: Outline,
  time: BundlerTime,
  viaPackages = new Map<ModuleIndex, string>(),
): ReadModules {
  const { order, importer, origin, use, lastOwn, entry } = importsOf(snapshot);
  const { packageOfModule, isScript } = modulesOf(snapshot);
  const files = projectFilesOf(snapshot);
  const hasPattern = filesWithPatterns(snapshot, spans, outline);
  const readsFiles = new Uint8Array(importer.length);
  for (const module of order) if (use[module] === USE.copied) readsFiles[importer[module]] = 1;

  const standsAlone = (module: ModuleIndex) =>
    lastOwn[module] === module ||
    (use[module] !== USE.copied &&
      (entry[module] === module || readsFiles[module] === 1 || time.ownUs[module] >= FITTED.largeFileUs));

  const modules: Module[] = [];
  const idOf = new Int32Array(importer.length);
  const idOrNull = (module: ModuleIndex) => (module === WITHOUT_MODULE ? null : idOf[module]);
  const viaPackageOf = (module: ModuleIndex): string | null => {
    if (entry[module] === WITHOUT_MODULE) return null;
    const byTrace = entry[module] === module ? files.packageOf(module) : modules[idOf[importer[module]]].viaPackage;
    return viaPackages.get(module) ?? byTrace;
  };
  const add = (module: ModuleIndex, path: string): number =>
    modules.push({
      id: modules.length,
      path,
      fileCount: 0,
      origin: ORIGINS[origin[module]],
      package: module < FIRST_FILE || files.packageOf(module) === OWN_PACKAGE ? null : files.packageOf(module),
      use: USES[use[module]],
      isScript: isScript[module] === 1,
      layers: [],
      importer: idOrNull(importer[module]),
      ownFile: module !== WITHOUT_MODULE && lastOwn[module] === module ? modules.length : idOrNull(lastOwn[module]),
      viaPackage: viaPackageOf(module),
      hasImportPattern: module !== WITHOUT_MODULE && hasPattern.has(module) && lastOwn[module] === module,
      ownUs: 0,
      spanCount: 0,
      keptBytes: time.keptBytes && 0,
    }) - 1;
  add(WITHOUT_MODULE, '(framework)');

  // Files are merged if they are alike and have the same nearest importer that stands alone.
  const anchor = new Int32Array(importer.length);
  const mergedBelow = new Map<number, Map<number | string, number>>();
  const mergedWith = (module: ModuleIndex): number => {
    const likeness = (packageOfModule[module] * USES.length + use[module]) * 2 + isScript[module];
    // Traced files are blamed by their folder.
    const place = use[module] === USE.copied ? posix.dirname(files.pathOf(module)) : viaPackages.get(module);
    const key = place === undefined ? likeness : `${likeness} ${place}`;
    const alike = mergedBelow.get(anchor[module]) ?? new Map<number | string, number>();
    mergedBelow.set(anchor[module], alike);
    if (!alike.has(key)) alike.set(key, add(module, files.pathOf(module)));
    return alike.get(key) as number;
  };
  for (const module of order) {
    if (origin[module] === ORIGIN.framework) idOf[module] = 0;
    else if (standsAlone(module)) {
      idOf[module] = add(module, files.pathOf(files.sameFile[module]));
      anchor[module] = idOf[module];
    } else {
      anchor[module] = anchor[importer[module]];
      idOf[module] = mergedWith(module);
    }
    const sum = modules[idOf[module]];
    sum.fileCount++;
    sum.ownUs += time.ownUs[module];
    sum.spanCount += time.spanCounts[module];
    if (time.keptBytes) sum.keptBytes = (sum.keptBytes ?? 0) + time.keptBytes[module];
  }
  forEachLayer(snapshot, spans, outline, (module, layer) => {
    const { layers, origin } = modules[idOf[module]];
    if (module >= FIRST_FILE && origin !== 'own' && !layers.includes(layer)) layers.push(layer);
  });
  return { modules, idOf };
}
