import { LOW_PRESSURE } from '../../../diagnosis/words/index.ts';
import type { Findings, TimeRange } from '../../../trace-store/protocol/index.ts';
import { toast } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { rangeOfRise } from '../../state/memory-state.ts';
import { rearrange } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { around } from '../../ui/canvas/axis.ts';

/** Each gives a range, or the reason that there is none. */
const RANGES: Record<'memory' | 'pressure', (findings: Findings) => TimeRange | string> = {
  memory({ rises: [largest], peaks }) {
    if (largest) return rangeOfRise(largest);
    return peaks.memory ? 'Memory never rises in this trace.' : 'This trace does not record memory.';
  },
  pressure({ peaks: { pressure } }) {
    if (!pressure) return 'This trace does not record pressure.';
    if (pressure.climb) return { from: pressure.climb.from, to: pressure.climb.to };
    return pressure.value === 0
      ? 'Pressure is 0 throughout this trace.'
      : `Pressure peaks at ${pressure.value} of 100. ${LOW_PRESSURE}`;
  },
};

/** Zooms the clock to memory's largest rise, or to the climb to the highest pressure, and makes that the time range. */
export async function zoomToPeak(series: keyof typeof RANGES): Promise<void> {
  const findings = await askActive('findings', {
    range: null,
    by: 'cpu',
    limit: 1,
    withoutClimbs: series === 'memory',
  });
  if (!findings) return;
  const range = RANGES[series](findings);
  if (typeof range === 'string') toast(range);
  else rearrange({ range, clockZoom: around(clockAxis, range, 0.6) });
}
