// Ways to make a build fit in its memory.
import { PROCESS_ROLE, type Remedy } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/build.ts';
import { ifConfig, ifNextAtLeast, remedy } from './remedy.ts';

const MEBIBYTE = 2 ** 20;
/** The other processes need the rest. */
const MOST_MEMORY_FOR_ONE_HEAP = 0.75;
const DEFAULT_PAGES_AT_ONCE = 8;

/** Twice the limit, or what the machine has room for. Null if that is no more than the limit. */
export function largerHeapMebibytes({ peak }: Build, limitBytes: number): number | null {
  const raisedBytes = Math.min(2 * limitBytes, MOST_MEMORY_FOR_ONE_HEAP * (peak?.limitBytes ?? Number.MAX_VALUE));
  return raisedBytes > limitBytes ? Math.round(raisedBytes / MEBIBYTE) : null;
}

export function largerHeap(build: Build, role: string, limitBytes: number | null): Remedy | null {
  const memoryBytes = build.peak?.limitBytes;
  const size = limitBytes ? largerHeapMebibytes(build, limitBytes) : 'MEGABYTES';
  return remedy({
    name: 'larger-heap',
    applies: [
      size !== null,
      // Next.js takes the flag away from its static workers, unless they are threads of its own process.
      role !== PROCESS_ROLE.staticWorker ||
        ifConfig(build, ({ workerThreads }) => workerThreads, 'experimental.workerThreads is on'),
      Boolean(memoryBytes) || 'the machine has the memory',
    ],
    steps: [{ kind: 'by hand', file: null, how: `raise the limit with NODE_OPTIONS=--max-old-space-size=${size}` }],
  });
}

export const leanerWebpack = (build: Build): Remedy | null =>
  remedy({
    name: 'webpack-memory-optimizations',
    applies: [
      build.bundler === 'webpack',
      ifNextAtLeast(build, 15),
      ifConfig(build, (config) => !config.webpackMemoryOptimizations, 'it is not set yet'),
    ],
    steps: [{ kind: 'set option', option: 'experimental.webpackMemoryOptimizations', value: true }],
    givesUp: 'compiling may take a little longer',
  });

export function fewerWorkers(build: Build): Remedy | null {
  const workers = build.settings.config?.cpus;
  return remedy({
    name: 'fewer-workers',
    applies: [workers ? workers > 1 : 'the build starts several workers'],
    steps: [{ kind: 'set option', option: 'experimental.cpus', value: Math.ceil((workers ?? 1) / 2) }],
    givesUp: 'prerendering may take longer',
  });
}

export const workersForCores = (cores: number): Remedy | null =>
  remedy({
    name: 'workers-for-cores',
    steps: [{ kind: 'set option', option: 'experimental.cpus', value: cores }],
    givesUp: 'a build on a larger machine gets no more workers either',
  });

export function fewerPagesAtOnce(build: Build): Remedy | null {
  const pages = build.settings.config?.staticGenerationMaxConcurrency ?? DEFAULT_PAGES_AT_ONCE;
  const value = Math.ceil(pages / 4);
  return remedy({
    name: 'fewer-pages-at-once',
    applies: [ifNextAtLeast(build, 15), ifConfig(build, () => pages > 1, 'it is not lower yet')],
    steps: [{ kind: 'set option', option: 'experimental.staticGenerationMaxConcurrency', value }],
    givesUp: 'pages that wait for data take longer',
  });
}

/** Next.js does this by itself unless next.config has a `webpack` function. */
export const webpackInWorker = (build: Build): Remedy | null =>
  remedy({
    name: 'webpack-build-worker',
    applies: [
      build.bundler === 'webpack',
      ifNextAtLeast(build, 14, 1),
      !build.processes.some(({ role }) => role === PROCESS_ROLE.webpack),
    ],
    steps: [{ kind: 'set option', option: 'experimental.webpackBuildWorker', value: true }],
    givesUp: 'each compiler loads your config and loaders anew, so compiling can take some seconds longer',
  });
