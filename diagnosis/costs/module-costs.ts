// What the build would lose without each module: its own time, and its share of the work that all modules cause.
import { sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Module } from '../model/build.ts';

export interface ModuleCosts {
  /** By a module's id, so the first is the framework's. */
  moduleUs: number[];
  /** Shared work that is too much for the modules to have caused. */
  excessUs: number;
  /** What the bundler would not have needed without its tracing. The other figures leave that out. */
  tracingUs: number;
}

/** `pluginsUs` is the part of the bundling that is known to be a plugin's. */
export function moduleCosts({ modules, shared, bundler }: Build, pluginsUs: number): ModuleCosts {
  const fittedFor = bundler === 'webpack' || bundler === 'rspack' ? 'webpack' : 'turbopack';
  const [framework, ...others] = modules;
  const moduleUs = modules.map(({ ownUs }) => ownUs);
  const othersOwnUs = sumOf(others, ({ ownUs }) => ownUs);
  const sharedUs = shared.bundlingUs - pluginsUs + shared.bookkeepingUs;

  const averageRatio = sharedUs / (framework.ownUs + othersOwnUs || 1);
  const frameworkShareUs = framework.ownUs * Math.min(FITTED.frameworkSharedRatio[fittedFor], averageRatio);
  moduleUs[framework.id] += frameworkShareUs;

  const ratioOfFew = FITTED.sharedRatioOfFew[fittedFor];
  const sizeBesideFramework = Math.min(1, othersOwnUs / (framework.ownUs || 1));
  const highestRatio = ratioOfFew + (FITTED.sharedRatioOfMany - ratioOfFew) * sizeBesideFramework;
  const othersShareUs = Math.min(sharedUs - frameworkShareUs, highestRatio * othersOwnUs);

  /** Gives no module more than `limit` times its own time, and returns what is left over. */
  const spread = (us: number, weightOf: (module: Module) => number, limit = Number.MAX_VALUE) => {
    const usPerWeight = us / (sumOf(others, weightOf) || 1);
    let leftUs = us;
    for (const module of others) {
      const shareUs = Math.min(weightOf(module) * usPerWeight, limit * module.ownUs);
      moduleUs[module.id] += shareUs;
      leftUs -= shareUs;
    }
    return leftUs;
  };
  // Under webpack, the time of a module that is no script is mostly that of its loaders, and makes no more output.
  const codeUs = ({ isScript, use, ownUs }: Module) =>
    (fittedFor === 'webpack' ? isScript : use === 'bundled') ? ownUs : 0;
  const largeFileUs = (module: Module) => (module.ownUs / module.fileCount >= FITTED.largeFileUs ? codeUs(module) : 0);

  const bookkeepingUs = (othersShareUs * shared.bookkeepingUs) / (sharedUs || 1);
  const bundlingUs = othersShareUs - bookkeepingUs + spread(bookkeepingUs, ({ spanCount }) => spanCount, highestRatio);
  const ofLargeFilesUs = Math.min(bundlingUs, shared.largeFilesUs);
  const ofAllFilesUs = bundlingUs - ofLargeFilesUs + spread(ofLargeFilesUs, largeFileUs, highestRatio);
  const leftUs = spread(ofAllFilesUs, codeUs);
  const excessUs = sharedUs - frameworkShareUs - othersShareUs + leftUs;
  const untraced = (us: number) => us / (shared.tracingSlowdown ?? 1);
  const allUs = sumOf(moduleUs, Number) + excessUs;
  return { moduleUs: moduleUs.map(untraced), excessUs: untraced(excessUs), tracingUs: allUs - untraced(allUs) };
}
