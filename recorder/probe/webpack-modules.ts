// webpack writes no source maps for the server, and turning them on would change the build. But a bundle heads each module
// with its id, so the recorder can name a frame's file if it is told which file each id stands for.
import { pid, reportToRecorder, safely } from './log.ts';
import type { Foreign, Patch } from './patches.ts';
import type { ModuleFile } from './recorder-only.ts';

/** Keeps a line of the log short. */
const MODULES_IN_A_REPORT = 500;

function reportModules({ modules, chunkGraph }: Foreign): void {
  const all = [...modules].flatMap((module): ModuleFile[] => {
    const id = chunkGraph.getModuleId(module);
    // webpack merges the modules that only one other imports into that one.
    const file: string | undefined = (module.rootModule ?? module).resource?.split('?')[0];
    return typeof id === 'number' ? [[id, file || null]] : [];
  });
  for (let at = 0; at < all.length; at += MODULES_IN_A_REPORT)
    reportToRecorder({ type: 'webpackModules', pid, modules: all.slice(at, at + MODULES_IN_A_REPORT) });
}

const listingModules = {
  apply: ({ hooks }: Foreign) =>
    hooks.emit.tap('Spanscope', (compilation: Foreign) => safely(() => reportModules(compilation))),
};

export const WEBPACK_MODULES_PATCH: Patch = {
  file: /\/next\/dist\/build\/compiler\.js$/,
  wrap: {
    runCompiler: (runCompiler) =>
      function (config, ...rest) {
        const isServer = config?.name === 'server' && Array.isArray(config.plugins) && !process.env.NEXT_RSPACK;
        return runCompiler.call(
          this,
          isServer ? { ...config, plugins: [...config.plugins, listingModules] } : config,
          ...rest,
        );
      },
  },
};
