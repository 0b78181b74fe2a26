// More static workers than the cores can run. Each still starts Node, loads Next.js and holds its own memory.
import { sumOf } from '../../trace-store/base/lists.ts';
import { formatBytes, formatNumber, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, type Work, workOf } from '../model/build.ts';
import { workersForCores } from '../remedies/memory.ts';
import { counted } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

/** Those that were alive together, at the moment with the most. */
function mostAtOnce(workers: Work[]): Work[] {
  const aliveAt = (time: number) => workers.filter(({ from, to }) => from <= time && time < to);
  return workers.map(({ from }) => aliveAt(from)).reduce((most, some) => (some.length > most.length ? some : most), []);
}

/** What all but the largest `needed` workers held at the build's peak. */
function spareBytesOf({ peak }: Build, needed: number): number {
  const workers = peak?.processes.filter(({ role }) => role === PROCESS_ROLE.staticWorker) ?? [];
  return sumOf(workers.slice(needed), ({ residentBytes }) => residentBytes);
}

export const workerCount: Rule = {
  kind: 'workers',
  needs: ['node', 'system'],
  find(build) {
    if (!build.machine || build.isDev) return [];
    const { cores, cpuQuota } = build.machine;
    const usable = Math.min(cores, Math.ceil(cpuQuota ?? cores));
    const workers = mostAtOnce(workOf(build, 'process').filter(({ name }) => name === PROCESS_ROLE.staticWorker));
    const { workersACore, spareBytes, spareOfPeak } = FITTED.tooManyWorkers;
    if (workers.length <= workersACore * usable) return [];

    const spare = new Set(workers.slice(usable).map(({ id }) => id));
    const memoryBytes = spareBytesOf(build, usable);
    const isHeavy = memoryBytes >= Math.max(spareBytes, spareOfPeak * (build.peak?.residentBytes ?? 0));
    const room =
      cpuQuota && usable < cores
        ? `the container may use only ${formatNumber(cpuQuota)} of the machine's ${cores} cores`
        : `the machine has ${counted(cores, 'core')}`;
    const held = memoryBytes > 0 ? ` At the peak, the spare ones held ${formatBytes(memoryBytes)}.` : '';
    return [
      {
        culprit: 'too many workers',
        basis: 'apportioned',
        work: workOf(build, 'module-load').filter(({ process }) => process !== null && spare.has(process)),
        // The time of these phases in which no route is at work goes to starting workers.
        phases: ['page data', 'prerender'],
        harm: isHeavy ? 'survived' : undefined,
        describe: () => ({
          edit: build.settings.config?.file ?? null,
          memoryBytes: memoryBytes || null,
          summary: `${workers.length} workers run at once, and ${room}. Each starts Node and loads Next.js for itself.${held}`,
          remedies: [workersForCores(usable)],
        }),
      },
    ];
  },
};
