// The one way into the diagnosis, for the command line and the tuner.
export { type Build, isNextAtLeast, phaseUs } from './model/build.ts';
export { routeFilesOf } from './model/routes.ts';
export { BuildQueries } from './queries.ts';
export {
  fewerPagesAtOnce,
  fewerWorkers,
  largerHeapMebibytes,
  leanerWebpack,
  webpackInWorker,
} from './remedies/memory.ts';
export { isExact } from './remedies/remedy.ts';
export * from './words/index.ts';
