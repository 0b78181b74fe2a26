// What the build would lose without each module: its own time, and its share of the work that all modules cause.

import { sumOf } from '../../trace-store/base/lists.ts';
import { type ModuleIndex, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import type { BundlerTime } from '../model/bundler-time.ts';
import { importsOf, MET, ORIGIN } from '../model/imports.ts';

/** Shared work for each second of the framework's own modules, as empty apps have it. */
const FRAMEWORK_RATIO = { turbopack: 0.6, webpack: 2.2 };
/** The most that other modules are taken to cause. What is beyond it stays unexplained. */
const HIGHEST_RATIO = { turbopack: 7, webpack: 4 };
/** The same once they outweigh the framework's, since optimising a bundle grows faster than the bundle does. */
const HIGHEST_RATIO_OF_MANY = 25;
/** A file's own time, from which it counts as large. */
export const LARGE_FILE_US = 0.25e6;
export const SCRIPT_FILE = /\.([cm]?[jt]sx?|json)$/;

export class ModuleCosts {
  readonly frameworkUs: number;
  /** Shared work that is too much for the modules to have caused. */
  readonly excessUs: number;
  private readonly wallUs: Float64Array;
  /** All but the framework's modules, each after its importer. */
  private readonly others: Int32Array;
  private readonly isClaimed: Uint8Array;

  constructor(
    snapshot: Snapshot,
    readonly measured: BundlerTime,
    bundler: keyof typeof FRAMEWORK_RATIO,
  ) {
    const { order, origin, met } = importsOf(snapshot);
    const { ownUs, spanCounts, bundlingUs, bookkeepingUs } = measured;
    this.isClaimed = new Uint8Array(ownUs.length);
    const others = order.filter((module) => origin[module] !== ORIGIN.framework);
    this.others = others;
    const [allOwnUs, othersOwnUs] = [order, others].map((modules) => sumOf(modules, (module) => ownUs[module]));
    const sharedUs = bundlingUs + bookkeepingUs;
    const frameworkOwnUs = allOwnUs - othersOwnUs;
    const frameworkShareUs = frameworkOwnUs * Math.min(FRAMEWORK_RATIO[bundler], sharedUs / (allOwnUs || 1));
    const highestRatio = othersOwnUs > frameworkOwnUs ? HIGHEST_RATIO_OF_MANY : HIGHEST_RATIO[bundler];
    const othersShareUs = Math.min(sharedUs - frameworkShareUs, highestRatio * othersOwnUs);
    this.frameworkUs = frameworkOwnUs + frameworkShareUs;

    this.wallUs = ownUs.slice();
    /** Returns what it could not give to any module. */
    const spread = (us: number, weightOf: (module: ModuleIndex) => number, most = Number.POSITIVE_INFINITY) => {
      const weights = Float64Array.from(others, weightOf);
      const usPerWeight = us / (sumOf(weights, Number) || 1);
      let leftUs = us;
      others.forEach((module, index) => {
        const shareUs = Math.min(weights[index] * usPerWeight, most * (ownUs[module] || Number.MIN_VALUE));
        this.wallUs[module] += shareUs;
        leftUs -= shareUs;
      });
      return leftUs;
    };
    // Under webpack, the time of a module that is no script is mostly that of its loaders, and makes no more output.
    const { pathOf } = modulesOf(snapshot);
    const makesCode = (module: ModuleIndex) =>
      bundler === 'webpack' ? SCRIPT_FILE.test(pathOf(module)) : met[module] === MET.bundled;
    const bookkeepingShareUs = (othersShareUs * bookkeepingUs) / (sharedUs || 1);
    const notByCountUs = spread(bookkeepingShareUs, (module) => spanCounts[module], highestRatio);
    const byTimeUs = othersShareUs - bookkeepingShareUs + notByCountUs;
    const codeUs = (module: ModuleIndex) => (makesCode(module) ? ownUs[module] : 0);
    const ofLargeUs = Math.min(byTimeUs, measured.largeFilesUs);
    const notOfLargeUs = spread(
      ofLargeUs,
      (module) => (ownUs[module] >= LARGE_FILE_US ? codeUs(module) : 0),
      highestRatio,
    );
    const leftUs = spread(byTimeUs - ofLargeUs + notOfLargeUs, codeUs);
    this.excessUs = sharedUs - frameworkShareUs - othersShareUs + leftUs;
  }

  readonly wallUsOf = (modules: Iterable<ModuleIndex>): number => sumOf(modules, (module) => this.wallUs[module]);

  keptBytesOf(modules: Iterable<ModuleIndex>): number | null {
    const { keptBytes } = this.measured;
    return (
      keptBytes &&
      Math.max(
        0,
        sumOf(modules, (module) => keptBytes[module]),
      )
    );
  }

  /** Each after its importer. The framework's are never among them. */
  unclaimed(): ModuleIndex[] {
    const modules = [];
    for (const module of this.others) if (!this.isClaimed[module]) modules.push(module);
    return modules;
  }

  claim(modules: Iterable<ModuleIndex>): void {
    for (const module of modules) this.isClaimed[module] = 1;
  }
}
