import { useLayoutEffect } from 'react';
import type { TimeRange, TreeView } from '../../trace-store/protocol.ts';
import { lengthOf } from '../canvas/axis.ts';
import type { Answered } from '../client/use-answer.ts';
import { activeTab, useTab } from '../state/app-state.ts';
import { adjust } from '../state/navigation.ts';
import { WHOLE_WIDTH } from '../state/tab.ts';

function scaled(zoom: TimeRange, scale: number): TimeRange {
  const length = lengthOf(zoom) * scale;
  if (lengthOf(zoom) >= 1 || length >= 1) return WHOLE_WIDTH;
  const from = Math.min(zoom.from * scale, 1 - length);
  return { from, to: from + length };
}

/**
 * The zoom is a share of the total, so as a live trace grows the share must shrink for the boxes to stay put. Each place
 * remembers its total, since the trace also grows behind other views, other tabs and later places.
 */
export function useSteadyZoom({ answer, asked }: Answered<'flame'>, view: TreeView): void {
  const before = useTab((tab) => tab.place.flameTotal);
  const total = answer && JSON.stringify(asked?.view) === JSON.stringify(view) ? answer.total : 0;
  const filter = view.search?.hide ? JSON.stringify(view.search) : '';
  useLayoutEffect(() => {
    const zoom = activeTab()?.place.flameZoom;
    if (!zoom || !(total > 0) || (before?.value === total && before.filter === filter)) return;
    const flameZoom = before?.filter === filter ? scaled(zoom, before.value / total) : zoom;
    adjust({ flameZoom, flameTotal: { value: total, filter } });
  }, [before, total, filter]);
}
