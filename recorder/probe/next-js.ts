// What the probe learns from Next.js itself: the app, the phases as they begin, the bundler, and what a worker is for.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { timeConfig } from './config.ts';
import { pid, report, safely } from './log.ts';
import type { Call, Foreign, Patch, Wrapper } from './patches.ts';
import { DEV_START_SPAN, PHASE_OF_NEXT_SPAN, type PhaseName, PROCESS_ROLE } from './words.ts';
import { followedBy, reportSlices, thread } from './work.ts';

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

/** Next.js writes a span only after its end, and in batches, so a build that dies would leave no word of its last phase. */
const tellingPhases: Wrapper = (Span: Foreign) =>
  class extends Span {
    #name: string | null;

    constructor(options: Foreign) {
      super(options);
      this.#name = options?.name;
      const phase = PHASE_OF_NEXT_SPAN.get(options?.name);
      if (phase) safely(() => reportPhase(phase, true));
    }

    stop(...args: unknown[]) {
      const phase = PHASE_OF_NEXT_SPAN.get(this.#name ?? '');
      if (phase) safely(() => reportPhase(phase, false));
      if (this.#name === DEV_START_SPAN) safely(() => reportPhase('serve', true));
      this.#name = null;
      return super.stop(...args);
    }
  } as unknown as Call;

let appFolder: string | null = null;

const readingConfig: Wrapper = (loadConfig, file) =>
  function (...args) {
    const load = () => loadConfig.apply(this, args);
    const mode = MODE_OF_CONFIG_PHASE.get(args[0]);
    // Later calls find the file in Node's cache.
    if (!mode || appFolder !== null || typeof args[1] !== 'string') return load();
    const folder = resolve(args[1]);
    appFolder = folder;
    const version = safely(() => JSON.parse(readFileSync(join(file, '../../../package.json'), 'utf8')).version);
    safely(() => report('app', { pid, folder, version, mode }));
    if (mode === 'dev' && !process.env.TURBOPACK) safely(() => useWebpack(true));
    return Promise.resolve(timeConfig(folder, load)).then((config) => {
      safely(() => report('app', { pid, folder, version, mode, distDir: String(config?.distDir ?? '.next') }));
      return config;
    });
  };

const readingCustomRoutes: Wrapper = (loadCustomRoutes) =>
  function (...args) {
    const load = () => loadCustomRoutes.apply(this, args);
    const hasAny = ['redirects', 'rewrites', 'headers'].some((key) => typeof args[0]?.[key] === 'function');
    return hasAny && appFolder !== null && !thread.fallback ? timeConfig(appFolder, load) : load();
  };

function useWebpack(isRunning: boolean): void {
  if (isRunning) report('bundler', { pid, name: 'webpack' });
  reportSlices();
  thread.tellsOwnTime = !isRunning;
}

const between =
  (before: () => void, after: () => void = () => {}): Wrapper =>
  (original) =>
    function (...args) {
      safely(before);
      return followedBy(() => original.apply(this, args), after);
    };

const startingTurbopack = between(() => {
  thread.tellsOwnTime = true;
  report('bundler', { pid, name: 'turbopack' });
});

export const NEXT_PATCHES: Patch[] = [
  { file: /\/next\/dist\/trace\/trace\.js$/, wrap: { Span: tellingPhases } },
  { file: /\/next\/dist\/server\/config\.js$/, wrap: { loadConfig: readingConfig } },
  { file: /\/next\/dist\/lib\/load-custom-routes\.js$/, wrap: { loadCustomRoutes: readingCustomRoutes } },
  { file: /\/next\/dist\/build\/turbopack-build\/impl\.js$/, wrap: { turbopackBuild: startingTurbopack } },
  {
    file: /\/next\/dist\/server\/dev\/hot-reloader-turbopack\.js$/,
    wrap: { createHotReloaderTurbopack: startingTurbopack },
  },
  {
    // Before Next.js 16, no span covers the starting of webpack's workers.
    file: /\/next\/dist\/build\/webpack-build\/index\.js$/,
    wrap: {
      webpackBuild: between(
        () => reportPhase('compile', true),
        () => reportPhase('compile', false),
      ),
    },
  },
  {
    file: /\/next\/dist\/build\/compiler\.js$/,
    wrap: {
      runCompiler: between(
        () => useWebpack(true),
        () => useWebpack(false),
      ),
    },
  },
];
