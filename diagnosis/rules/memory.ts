// Memory that a build survived: code that keeps much, a process that holds much while it only waits, and collecting
// garbage just below the heap limit.
import { groupedBy, largest, largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import { type CodePlace, formatBytes, type HeapReading, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import type { Build } from '../model/build.ts';
import { largerHeap, webpackInWorker } from '../remedies/memory.ts';
import { byHand } from '../remedies/remedy.ts';
import { percent } from '../words/amounts.ts';
import { placeName } from '../words/code.ts';
import type { Rule, Suspect } from './rule.ts';

export interface Keeper {
  /** Of the file's code that keeps most. */
  place: CodePlace;
  /** Of the whole file. */
  bytes: number;
  liveBytes: number;
}

/** The user's file that had allocated most of what was alive in a process at its fullest, if that is a large part. */
export function keeperIn({ code }: Build, process: number): Keeper | null {
  const readings = code.heaps.filter((heap) => heap.process === process);
  const { origins = [], liveBytes = 0 }: Partial<HeapReading> = largest(readings, (heap) => heap.liveBytes) ?? {};
  const file = largestGroup(
    origins.filter(({ own }) => own),
    ({ own }) => own?.file,
    ({ bytes }) => bytes,
  );
  const place = file?.items[0].own;
  return place && file.amount >= FITTED.keeper.ofHeap * liveBytes ? { place, bytes: file.amount, liveBytes } : null;
}

export const whatItKeeps = ({ place, bytes, liveBytes }: Keeper): string =>
  `${placeName(place)} had allocated ${percent(bytes, liveBytes)} of what was still in use.`;

export const keepLess = ({ file }: CodePlace, isDev: boolean) =>
  byHand(
    'keep-less',
    file,
    isDev
      ? 'keep less. Each edit loads the module again, and a timer, listener or connection that it starts keeps the old copy alive: start that only once, by keeping it on globalThis'
      : 'keep less of what it allocates. A list or a cache at the top of a module lives as long as the process, so limit its size',
  );

export const keptByCode: Rule = {
  kind: 'memory',
  needs: ['stacks'],
  find(build) {
    const survivors = [...build.processes.keys()].filter((id) => !build.deaths.some(({ process }) => process === id));
    const keepers = survivors
      .flatMap((id) => keeperIn(build, id) ?? [])
      .filter(({ bytes }) => bytes >= FITTED.keeper.leastBytes);
    const blamedForDeath = build.deaths.map(({ process }) => keeperIn(build, process)?.place.file);
    return [...groupedBy(keepers, ({ place }) => place.file)]
      .filter(([file]) => !blamedForDeath.includes(file))
      .map(([file, own]): Suspect => {
        const most = largest(own, ({ bytes }) => bytes) ?? own[0];
        const describe = () => ({
          edit: file,
          line: most.place.line,
          memoryBytes: most.bytes,
          summary: `${whatItKeeps(most)}${own.length > 1 ? ` ${own.length} processes each hold their own copy.` : ''}`,
          remedies: [keepLess(most.place, build.isDev)],
        });
        return { culprit: file, basis: 'measured', harm: 'survived', describe };
      });
  },
};

export const heldWhileWaiting: Rule = {
  kind: 'memory',
  needs: ['system'],
  find(build) {
    const { peak, phases, bundler } = build;
    const phase = peak && phases.findLast(({ from }) => from <= peak.at)?.name;
    const heldBytes = peak?.processes.find(({ role }) => role === PROCESS_ROLE.next)?.residentBytes ?? 0;
    const othersBytes = (peak?.residentBytes ?? 0) - heldBytes;
    const othersWork = phase === 'type check' || phase === 'page data' || phase === 'prerender';
    if (!othersWork || heldBytes < FITTED.idleHolder.leastBytes || othersBytes < FITTED.idleHolder.othersBytes)
      return [];
    const inTwoSteps =
      'build in two steps, "next build --experimental-build-mode compile" and then the same with "generate", so that the first can end';
    const describe = () => ({
      edit: null,
      memoryBytes: heldBytes,
      summary: `It keeps that from compiling, while other processes need ${formatBytes(othersBytes)} more for the ${phase} phase. Together they make the build's peak.`,
      remedies: [
        bundler === 'webpack'
          ? webpackInWorker(build)
          : {
              ...byHand('two-steps', null, inTwoSteps),
              onlyIf: 'memory is short',
              givesUp: 'these modes are experimental, and skip type checking',
            },
      ],
    });
    return [{ culprit: 'the waiting Next.js process', basis: 'measured', harm: 'survived', describe }];
  },
};

export const collectingAtTheLimit: Rule = {
  kind: 'garbage-collection',
  needs: ['stacks'],
  find(build) {
    const crowded = build.processes.flatMap(({ role, peakHeapBytes, heapLimitBytes }, id) => {
      const hasDied = build.deaths.some(({ process }) => process === id);
      if (hasDied || !peakHeapBytes || !heapLimitBytes || peakHeapBytes < FITTED.crowdedHeap.ofLimit * heapLimitBytes)
        return [];
      const times = build.code.times.filter(({ process }) => process === id);
      const collectingUs = sumOf(times, (time) => time.collectingUs);
      const busyUs = collectingUs + sumOf(times, ({ runningUs }) => runningUs);
      return collectingUs > FITTED.crowdedHeap.collectingShare * busyUs
        ? { id, role, peakHeapBytes, heapLimitBytes, collectingUs, busyUs }
        : [];
    });
    const worst = largest(crowded, ({ collectingUs }) => collectingUs);
    if (!worst) return [];
    const { id, role, peakHeapBytes, heapLimitBytes, collectingUs, busyUs } = worst;
    const keeper = keeperIn(build, id);
    const describe = () => ({
      edit: keeper?.place.file ?? null,
      line: keeper?.place.line,
      memoryBytes: peakHeapBytes,
      summary: `The ${role} process came close to Node's heap limit of ${formatBytes(heapLimitBytes)}, and spent ${percent(collectingUs, busyUs)} of its time freeing memory.${keeper ? ` ${whatItKeeps(keeper)}` : ''}`,
      remedies: [
        largerHeap(build, role, heapLimitBytes),
        keeper
          ? keepLess(keeper.place, build.isDev)
          : byHand('keep-less', null, 'make it keep less, beginning with any other cause listed here'),
      ],
    });
    return [{ culprit: 'garbage collection', basis: 'measured', slowsAllByUs: collectingUs, describe }];
  },
};
