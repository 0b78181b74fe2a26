// Times the step in which webpack writes source maps, for which Next.js has no span.
import { safely } from './log.ts';
import type { Foreign, Patch, Wrapper } from './patches.ts';
import { BUILD_CATEGORY } from './words.ts';
import { begin, end, type Work } from './work.ts';

/** Webpack's `PROCESS_ASSETS_STAGE_DEV_TOOLING`, at which every plugin for source maps runs. */
const SOURCE_MAP_STAGE = 500;

function timeSourceMaps(compiler: Foreign): void {
  compiler.hooks.thisCompilation.tap('spanscope', ({ hooks }: Foreign) => {
    let work: Work | undefined;
    hooks.processAssets.tap({ name: 'spanscope', stage: SOURCE_MAP_STAGE - 1 }, () => {
      work = safely(() => begin(BUILD_CATEGORY.sourceMaps, String(compiler.name), { isUnfollowed: true }));
    });
    hooks.processAssets.tap({ name: 'spanscope', stage: SOURCE_MAP_STAGE + 1 }, () => {
      safely(() => work && end(work));
    });
  });
}

const withTiming: Wrapper = (runCompiler) =>
  function (...args) {
    const [config] = args;
    if (config?.devtool && !process.env.NEXT_RSPACK) config.plugins?.push(timeSourceMaps);
    return runCompiler.apply(this, args);
  };

export const SOURCE_MAPS_PATCH: Patch = {
  file: /\/next\/dist\/build\/compiler\.js$/,
  wrap: { runCompiler: withTiming },
};
