// The probe: `spanscope record` has Node load it first into every process and thread of a build. It only watches.
import { getHeapStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { roleOf } from '../roles.ts';
import { CACHE_PATCHES } from './cache.ts';
import { scriptIn, watchChildren } from './children.ts';
import { watchFetches } from './fetches.ts';
import { LOADER_PATCH } from './loaders.ts';
import { cpuUs, nowUs, openLog, pid, report, safely } from './log.ts';
import { NEXT_PATCHES, workerRolePatches } from './next-js.ts';
import { hideProbeOption, startPassingOn } from './passing-on.ts';
import { installPatches } from './patches.ts';
import { POSTCSS_PATCH } from './postcss.ts';
import { startReporting } from './reports.ts';
import { beginModuleLoad, ROUTE_PATCHES } from './routes.ts';
import { SETTINGS_PATCHES } from './settings.ts';
import { SOURCE_MAPS_PATCH } from './source-maps.ts';
import { TAILWIND_3_PATCHES } from './tailwind.ts';
import { NATIVE_TYPE_CHECK_PATCH, TYPE_CHECKER_PATCH } from './type-checker.ts';
import { watchWaits } from './waits.ts';
import { WEBPACK_MODULES_PATCH } from './webpack-modules.ts';
import { PROCESS_ROLE } from './words.ts';
import { thread } from './work.ts';

const reportRole = (role: string) =>
  report('probe', { pid, role, mainFile: process.argv[1], heapLimit: getHeapStatistics().heap_size_limit });

function start(): void {
  const patches = [
    ...NEXT_PATCHES,
    ...CACHE_PATCHES,
    ...ROUTE_PATCHES,
    ...SETTINGS_PATCHES,
    ...TAILWIND_3_PATCHES,
    LOADER_PATCH,
    POSTCSS_PATCH,
    SOURCE_MAPS_PATCH,
    TYPE_CHECKER_PATCH,
    NATIVE_TYPE_CHECK_PATCH,
    WEBPACK_MODULES_PATCH,
  ];
  const startedAt = isMainThread ? nowUs() - Math.round(process.uptime() * 1e6) : nowUs();
  if (isMainThread) {
    const role = roleOf(['node', ...process.execArgv, ...process.argv.slice(1, 2)]);
    report(
      'process',
      { pid, parent: process.ppid, role, script: scriptIn(process.env.npm_lifecycle_event) },
      startedAt,
    );
    reportRole(role);
    thread.runsOneJobAtATime = role === PROCESS_ROLE.loader;
    if (role === PROCESS_ROLE.worker) patches.push(...workerRolePatches(reportRole));
  }
  const stopReporting = startReporting(startedAt);
  process.on('exit', (status) => {
    stopReporting();
    if (isMainThread)
      safely(() =>
        report('exit', { pid, status: Number(status), cpuUs: cpuUs(), resident: process.memoryUsage.rss() }),
      );
  });
  startPassingOn();
  watchChildren();
  watchFetches();
  watchWaits();
  installPatches(patches, beginModuleLoad);
}

/** A recorded command may itself record, and each process reports to one recorder: the nearest, whose probe comes first. */
const LOADED = Symbol.for('spanscope.probe');

hideProbeOption();
if (!(LOADED in process)) {
  try {
    openLog();
    Object.defineProperty(process, LOADED, { value: true });
  } catch {
    // The recording is over.
  }
  safely(start);
}
