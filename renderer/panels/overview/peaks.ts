import { climbStart, largestRises, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { activeTab, toast } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { rearrange } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { around } from '../../ui/canvas/axis.ts';

const SAMPLES_SEARCHED = 4000;

/** Marks a time range. A range excludes its end, so it is extended to include the last sample. */
function countOnly(from: number, to: number): void {
  const range: TimeRange = { from, to: to + 1 };
  rearrange({ range, clockZoom: around(clockAxis, range, 0.6) });
}

/** Of all processes if they were recorded. Else the heap's, which is sampled more often than the footprint. */
async function zoomToLargestRise(): Promise<void> {
  const request = { ...clockAxis.whole(), limit: SAMPLES_SEARCHED };
  const [recorded, samples] = await Promise.all([askActive('processMemory', request), askActive('samples', request)]);
  if (!recorded || !samples) return;
  const { time, bytes } =
    recorded.time.length > 0
      ? { time: recorded.time, bytes: recorded.total }
      : { time: samples.time, bytes: samples.memory ?? samples.footprint };
  if (!bytes) return toast('This trace does not record memory.');
  const [rise] = largestRises(time, bytes, 1);
  if (rise) countOnly(rise.from, rise.to);
  else toast('Memory never rises in this trace.');
}

async function zoomToHighestPressure(): Promise<void> {
  const summary = activeTab()?.status.summary;
  if (!summary) return;
  const at = summary.maxPressureAt;
  if (at === null) return toast('This trace does not record pressure.');
  if (summary.maxPressure === 0) return toast('Pressure is 0 throughout this trace.');
  const samples = await askActive('samples', { from: summary.start, to: at, limit: SAMPLES_SEARCHED });
  if (samples) countOnly(Math.min(at, climbStart(samples.time, samples.pressure ?? []) ?? summary.start), at);
}

/** Zooms the clock to memory's largest rise, or to the climb to the highest pressure, and makes that the time range. */
export const zoomToPeak = (series: 'memory' | 'pressure'): Promise<void> =>
  series === 'memory' ? zoomToLargestRise() : zoomToHighestPressure();
