// The names of the spans that the diagnosis relies on. No other file spells one out, and `missing-names.ts` says when
// a version of Next.js lacks one. The names of a build's steps are with the format, in `whole-build/phases.ts`.

export const TURBOPACK_CATEGORY = /^(turbopack|turbo_tasks|next_)/;

export const TURBOPACK = {
  /** A module stands below the first that imported it. The second name is that of Next.js 14. */
  moduleGraph: ['module', 'chunking module'],
  parsing: ['parse ecmascript'],
  /** A warm cache spares this. It need not spare parsing: Next.js 16.2 parses every file again to write its output. */
  processing: ['process module'],
  /** Even with a warm cache, every source file is read, to see whether it has changed. */
  readFile: ['read file'],
  bundling: ['chunking'],
  sourceMap: ['generate source map'],
  wholeCompile: ['write all entrypoints to disk'],
  /** It lasts until the cache is saved. */
  shutdown: ['shutdown project'],
  writeFile: ['write file'],
  /** All the loaders of one rule, on one file. */
  loaderRule: ['webpack loader'],
  /** A call into the Node process of a loader or of PostCSS. */
  loaderCall: ['Node.js evaluation'],
  /** The wait for a free process before such a call. Up to Next.js 16.3, the trace does not mark it as waiting. */
  loaderQueue: ['Node.js operation'],
  /** The second is that of Next.js 14, which has the path in its `name`. */
  edit: ['file change', 'DiskFileSystem file change'],
  task: 'turbo_tasks::function',
  /** In the `name` of a span below the file that imports by a pattern. */
  patternMarks: ['<dynamic', '(require.context ', '(import.meta.glob'],
  tracingLayer: ' [externals-tracing]',
};

/** The spans of `.next/trace`. */
export const NEXT_CATEGORY = 'nextjs';

export const NEXT = {
  build: ['next-build'],
  withVersion: ['next-build', 'hot-reloader'],
  /** A build that ends well has one of these after its last page. */
  closingSteps: ['print-tree-view', 'telemetry-flush'],
  /** `.next/trace` has these for any build. They are left out of `.next/trace-build`, which has only the main steps. */
  smallSteps: ['load-dotenv', 'generate-buildid'],
  devStart: ['start-dev-server'],
  devWork: ['webpack-compilation', 'compile-path', 'handle-request'],
  rendering: ['render-path'],
  request: ['handle-request'],
  /** The wait until a route is compiled. Every request for a route has one, however short. */
  readyingPage: ['ensure-page'],
  routeCompile: ['compile-path'],
  memoryRestart: ['server-restart-close-to-memory-threshold'],
};

export const WEBPACK = {
  module: /^build-module/,
  /** Webpack makes a module without a name for an import pattern. */
  namelessModule: ['build-module'],
  compilation: ['webpack-compilation'],
  edit: /^webpack-invalidated/,
  fileTracing: ['node-file-trace-plugin'],
  minifying: ['minify-js'],
  /** Closing a compiler is waiting for its cache to be written. */
  cacheWrite: ['webpack-close'],
  /** These are open all along, beside the work that is done in them. */
  outer: /^(add-entry|make|run-webpack.*|next-build)$/,
};

/** Only a dev server has these. */
export const DEV_SPAN = /^(hot-reloader|start-dev-server|handle-request|.* subscription|write endpoint to disk)$/;
