// Too little memory or CPU time, which slows everything.
import { type BuildMachine, formatBytes, formatNumber } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import type { Build } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import { fewerWorkers } from '../remedies/memory.ts';
import { byHand } from '../remedies/remedy.ts';
import { formatWallTime, percent } from '../words/amounts.ts';
import type { Rule, Suspect } from './rule.ts';

function tooLittleMemory(build: Build, { memoryStallUs, peakSwapBytes }: BuildMachine): Suspect[] {
  const wallUs = lengthUs(build.range);
  const { residentBytes = 0, limitBytes } = build.peak ?? {};
  const isShort = peakSwapBytes || (limitBytes && residentBytes > FITTED.nearlyFullMemory * limitBytes);
  if (!memoryStallUs || !(isShort || memoryStallUs > FITTED.oftenStalled * wallUs)) return [];
  const swapped = peakSwapBytes ? `, and up to ${formatBytes(peakSwapBytes)} of the build was in swap` : '';
  const held = limitBytes ? ` The build held at most ${formatBytes(residentBytes)} of ${formatBytes(limitBytes)}.` : '';
  const describe = () => ({
    edit: null,
    summary: `Some process was stalled for memory during ${formatWallTime(memoryStallUs)}${swapped}.${held}`,
    remedies: [byHand('more-memory', null, 'give the build more memory, or close other programs'), fewerWorkers(build)],
  });
  const culprit = peakSwapBytes ? 'swapping' : 'memory pressure';
  return [{ culprit, basis: 'apportioned', slowsAllByUs: Math.min(memoryStallUs, wallUs), describe }];
}

function tightQuota({ range }: Build, { cpuQuota, throttledShare, cores }: BuildMachine): Suspect[] {
  if (!cpuQuota || !throttledShare || throttledShare < FITTED.oftenThrottled) return [];
  // A build can only be throttled if it has more cores than its quota. Some versions of Node count the quota as the cores.
  const wantedCores = cores <= cpuQuota ? FITTED.enoughCores : Math.min(FITTED.enoughCores, cores);
  if (cpuQuota >= wantedCores) return [];
  const describe = () => ({
    edit: null,
    summary: `The container may use ${formatNumber(cpuQuota)} ${cpuQuota === 1 ? 'core' : 'cores'}, and was paused in ${percent(throttledShare, 1)} of its periods.`,
    remedies: [
      byHand('more-cores', null, `raise the CPU limit of the container or the CI job to at least ${wantedCores} cores`),
    ],
  });
  const slowsAllByUs = lengthUs(range) * throttledShare * (1 - cpuQuota / wantedCores);
  return [{ culprit: 'the CPU quota', basis: 'apportioned', slowsAllByUs, describe }];
}

export const machine: Rule = {
  kind: 'machine',
  needs: ['system'],
  find: (build) =>
    build.machine ? [...tooLittleMemory(build, build.machine), ...tightQuota(build, build.machine)] : [],
};
