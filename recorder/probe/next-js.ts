// What the probe learns from Next.js itself: the app, the phases as they begin, the bundler, and what a worker is for.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, timeConfig } from './config.ts';
import { pid, report, safely } from './log.ts';
import { asWork, type Call, type Foreign, type Patch, type Wrapper } from './patches.ts';
import { reportNow } from './reports.ts';
import { reportConfig } from './settings.ts';
import { BUILD_CATEGORY, DEV_START_SPAN, PHASE_OF_NEXT_SPAN, type PhaseName, PROCESS_ROLE } from './words.ts';
import { begin, followedBy, thread } from './work.ts';

const MODE_OF_CONFIG_PHASE = new Map([
  ['phase-production-build', 'build'],
  ['phase-development-server', 'dev'],
]);

/** A worker is for the first of these files that it loads. */
const ROLE_OF_WORKER_FILE: [RegExp, string][] = [
  [/\/next\/dist\/(build\/worker|export\/worker|server\/dev\/static-paths-worker)\.js$/, PROCESS_ROLE.staticWorker],
  [/\/next\/dist\/build\/webpack-build\/impl\.js$/, PROCESS_ROLE.webpack],
  [/\/next\/dist\/build\/turbopack-build\/impl\.js$/, PROCESS_ROLE.turbopack],
  [/\/next\/dist\/lib\/verify-typescript-setup\.js$/, PROCESS_ROLE.typeChecker],
  [/\/next\/dist\/lib\/eslint\/runLintCheck\.js$/, PROCESS_ROLE.linter],
  [/\/next\/dist\/build\/collect-build-traces\.js$/, PROCESS_ROLE.fileTracer],
  [/\/next\/dist\/build\/webpack\/plugins\/.*\/minify\.js$/, PROCESS_ROLE.minifier],
];

export function workerRolePatches(onRole: (role: string) => void): Patch[] {
  let isKnown = false;
  return ROLE_OF_WORKER_FILE.map(([file, role]) => ({
    file,
    onLoad() {
      if (!isKnown) onRole(role);
      isKnown = true;
    },
  }));
}

const reportPhase = (name: PhaseName, open: boolean) => report('phase', { pid, name, open });

const between =
  (before: () => void, after: () => void = () => {}): Wrapper =>
  (original) =>
    function (...args) {
      safely(before);
      return followedBy(() => original.apply(this, args), after);
    };

const asPhase = (name: PhaseName): Wrapper =>
  between(
    () => reportPhase(name, true),
    () => reportPhase(name, false),
  );

const startingDevServer = between(
  () => {},
  () => reportPhase('serve', true),
);

/** Next.js writes a span only after its end, and in batches, so a build that dies would leave no word of its last phase. */
function tellPhases({ Span }: Foreign): void {
  const traceAsyncFn: Call | undefined = Span?.prototype.traceAsyncFn;
  if (!traceAsyncFn) return;
  Span.prototype.traceAsyncFn = function (...args: unknown[]) {
    const phase = PHASE_OF_NEXT_SPAN.get(this.name);
    const wrapper = phase ? asPhase(phase) : this.name === DEV_START_SPAN && startingDevServer;
    return (wrapper ? wrapper(traceAsyncFn, '') : traceAsyncFn).apply(this, args);
  };
}

const readingConfig: Wrapper = (loadConfig, file) =>
  function (...args) {
    const load = () => loadConfig.apply(this, args);
    const mode = MODE_OF_CONFIG_PHASE.get(args[0]);
    if (!mode || typeof args[1] !== 'string' || thread.fallback) return load();
    const folder = resolve(args[1]);
    // Node has the file by now, but a config that is a function is called again.
    if (app.folder !== null) return timeConfig(folder, load);
    app.folder = folder;
    const nextFolder = join(file, '../../..');
    const version = safely(() => JSON.parse(readFileSync(join(nextFolder, 'package.json'), 'utf8')).version);
    safely(() => {
      report('app', { pid, folder, version, mode });
      // Next.js 16.5 first reads the config before it starts its span for that.
      reportPhase('config', true);
    });
    return Promise.resolve(timeConfig(folder, load)).then((config) => {
      safely(() => {
        reportPhase('config', false);
        report('app', { pid, folder, version, mode, distDir: String(config?.distDir ?? '.next') });
        if (config) reportConfig(config, folder, nextFolder);
        // Only now is the bundler settled: next-rspack chooses itself from inside the config.
        if (mode === 'dev' && !process.env.TURBOPACK) setWebpackRunning(true);
      });
      return config;
    });
  };

const readingCustomRoutes: Wrapper = (loadCustomRoutes) =>
  function (...args) {
    const load = () => loadCustomRoutes.apply(this, args);
    const hasAny = ['redirects', 'rewrites', 'headers'].some((key) => typeof args[0]?.[key] === 'function');
    return hasAny && app.folder !== null && !thread.fallback ? timeConfig(app.folder, load) : load();
  };

function setWebpackRunning(isRunning: boolean): void {
  if (isRunning) report('bundler', { pid, name: process.env.NEXT_RSPACK ? 'rspack' : 'webpack' });
  reportNow();
  thread.runsWebpack = isRunning;
}

const startingTurbopack = between(() => {
  thread.runsWebpack = false;
  report('bundler', { pid, name: 'turbopack' });
});

/** Following its promises would slow it, and little else runs on its thread meanwhile. */
const tracingFiles = asWork(() => {
  if (thread.fallback) return null;
  thread.fallback = begin(BUILD_CATEGORY.fileTracing, 'node-file-trace', { isUnfollowed: true });
  return thread.fallback;
});

export const NEXT_PATCHES: Patch[] = [
  { file: /\/next\/dist\/build\/collect-build-traces\.js$/, wrap: { collectBuildTraces: tracingFiles } },
  { file: /\/next\/dist\/trace\/trace\.js$/, onExports: tellPhases },
  { file: /\/next\/dist\/server\/config\.js$/, wrap: { loadConfig: readingConfig } },
  { file: /\/next\/dist\/lib\/load-custom-routes\.js$/, wrap: { loadCustomRoutes: readingCustomRoutes } },
  { file: /\/next\/dist\/build\/turbopack-build\/impl\.js$/, wrap: { turbopackBuild: startingTurbopack } },
  // In Next.js 15.3, no span covers Turbopack.
  { file: /\/next\/dist\/build\/turbopack-build\/index\.js$/, wrap: { turbopackBuild: asPhase('compile') } },
  {
    file: /\/next\/dist\/server\/dev\/hot-reloader-turbopack\.js$/,
    wrap: { createHotReloaderTurbopack: startingTurbopack },
  },
  {
    // Before Next.js 16, no span covers the starting of webpack's workers.
    file: /\/next\/dist\/build\/webpack-build\/index\.js$/,
    wrap: { webpackBuild: asPhase('compile') },
  },
  {
    file: /\/next\/dist\/build\/compiler\.js$/,
    wrap: {
      runCompiler: between(
        () => setWebpackRunning(true),
        () => setWebpackRunning(false),
      ),
    },
  },
];
