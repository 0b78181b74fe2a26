import { config } from './config.ts';
import { css } from './css.ts';
import { readersOfFiles, tracingAsAWhole } from './file-tracing.ts';
import { sharedFunction, webpackPlugin } from './function.ts';
import { hang } from './hang.ts';
import { afterCompileHook } from './hook.ts';
import { importPattern } from './import-pattern.ts';
import { invalidation } from './invalidation.ts';
import { layout } from './layout.ts';
import { loader } from './loader.ts';
import { machine } from './machine.ts';
import { collectingAtTheLimit, heldWhileWaiting, keptByCode } from './memory.ts';
import { hugeModule } from './module.ts';
import { deathForMemory, restartForMemory } from './out-of-memory.ts';
import { heavyPackage } from './package.ts';
import { prerender } from './prerender.ts';
import { routeCompile } from './route-compile.ts';
import type { Rule } from './rule.ts';
import { script } from './script.ts';
import { sourceMaps } from './source-maps.ts';
import { checkingAsAWhole, slowToCheck } from './type-check.ts';
import { unimportedFolder } from './unimported-folder.ts';
import { workerCount } from './worker-count.ts';
import { workers } from './workers.ts';

/** In any order. */
export const RULES: Rule[] = [
  afterCompileHook,
  checkingAsAWhole,
  collectingAtTheLimit,
  config,
  css,
  deathForMemory,
  hang,
  heavyPackage,
  heldWhileWaiting,
  hugeModule,
  importPattern,
  invalidation,
  keptByCode,
  layout,
  loader,
  machine,
  prerender,
  readersOfFiles,
  restartForMemory,
  routeCompile,
  script,
  sharedFunction,
  slowToCheck,
  sourceMaps,
  tracingAsAWhole,
  unimportedFolder,
  workerCount,
  webpackPlugin,
  workers,
];
