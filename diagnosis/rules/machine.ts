// Too little memory or CPU time, which slows everything.
import { formatBytes, formatNumber } from '../../trace-store/protocol/index.ts';
import { formatWallTime } from '../words/index.ts';
import { percent, type Rule, type Suspect } from './rule.ts';

/** Any container's quota throttles now and then. From two cores on, it is simply the size of the machine. */
const TIGHT_QUOTA = 2;
const OFTEN_THROTTLED = 0.5;
/** The stall figure counts other programs too, so with memory to spare it has to be high. */
const NEARLY_FULL = 0.7;
const OFTEN_STALLED = 0.4;

export const machine: Rule = ({ recorded }) => {
  if (!recorded?.machine) return [];
  const { memoryStallUs, peakSwapBytes, cpuQuota, throttledShare, cores } = recorded.machine;
  const { wallUs, peak, limitBytes } = recorded;
  const suspects: Suspect[] = [];
  const suspect = (culprit: string, us: number, summary: string, advice: string) =>
    suspects.push({
      kind: 'machine',
      culprit,
      wallUs: us,
      basis: 'apportioned',
      ordinary: null,
      describe: () => ({ edit: null, summary, advice }),
    });

  const isShort = peakSwapBytes || (peak && limitBytes && peak.bytes > NEARLY_FULL * limitBytes);
  if (memoryStallUs && (isShort || memoryStallUs > OFTEN_STALLED * wallUs)) {
    const swapped = peakSwapBytes ? `, and up to ${formatBytes(peakSwapBytes)} of the build was in swap` : '';
    const held =
      peak && limitBytes ? ` The build held at most ${formatBytes(peak.bytes)} of ${formatBytes(limitBytes)}.` : '';
    suspect(
      peakSwapBytes ? 'swapping' : 'memory pressure',
      Math.min(memoryStallUs, wallUs),
      `Some process was stalled for memory during ${formatWallTime(memoryStallUs)}${swapped}.${held}`,
      'Give the build more memory, or close other programs. Fewer workers, set by experimental.cpus in next.config, need less.',
    );
  }
  if (cpuQuota && throttledShare && cpuQuota < Math.min(TIGHT_QUOTA, cores) && throttledShare >= OFTEN_THROTTLED) {
    // In a throttled period the build would have used at least two cores, had it been let.
    suspect(
      'the CPU quota',
      wallUs * throttledShare * (1 - cpuQuota / Math.min(TIGHT_QUOTA, cores)),
      `The container may use ${formatNumber(cpuQuota)} of ${cores} cores, and was stopped in ${percent(throttledShare, 1)} of its periods.`,
      'Raise the CPU limit of the container or the CI job to at least 2 cores.',
    );
  }
  return suspects;
};
