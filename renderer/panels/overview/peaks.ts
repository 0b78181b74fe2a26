import { climbStart, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { activeTab, toast } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { rearrange } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { around } from '../../ui/canvas/axis.ts';

const SAMPLES_SEARCHED = 4000;

/** Zooms the clock to a peak, and makes the climb to it the time range. */
export async function zoomToPeak(series: 'memory' | 'pressure'): Promise<void> {
  const summary = activeTab()?.status.summary;
  if (!summary) return;
  const at = series === 'memory' ? summary.peakMemoryAt : summary.maxPressureAt;
  if (at === null) return toast(`This trace does not record ${series}.`);
  if (series === 'pressure' && summary.maxPressure === 0) return toast('Pressure is 0 throughout this trace.');
  const samples = await askActive('samples', { from: summary.start, to: at, limit: SAMPLES_SEARCHED });
  if (!samples) return;
  const from = climbStart(samples.time, samples[series] ?? []) ?? summary.start;
  const range: TimeRange = { from: Math.min(from, at), to: at + 1 };
  rearrange({ range, clockZoom: around(clockAxis, range, 0.6) });
}
