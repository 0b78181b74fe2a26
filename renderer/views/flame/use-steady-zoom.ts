import { useLayoutEffect } from 'react';
import { BoxFlag, type FlameAnswer, type TimeRange, type TreeView } from '../../../trace-store/protocol/index.ts';
import { activeTab, useTab } from '../../state/app-state.ts';
import type { Answered } from '../../state/client/use-answer.ts';
import { adjust } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { type FlameBasis, WHOLE_WIDTH } from '../../state/tab.ts';
import { clamp, lengthOf } from '../../ui/canvas/axis.ts';

/** The box that best matches the zoomed range. */
function anchorIn({ node, left, width, flags }: FlameAnswer, zoom: TimeRange): FlameBasis['anchor'] {
  if (lengthOf(zoom) >= 1) return null;
  let anchor: FlameBasis['anchor'] = null;
  let bestFit = 0;
  for (let box = 0; box < node.length; box++) {
    const overlap = Math.min(zoom.to, left[box] + width[box]) - Math.max(zoom.from, left[box]);
    const fit = overlap / (width[box] + lengthOf(zoom) - overlap);
    if (fit <= bestFit || flags[box] & BoxFlag.merged) continue;
    anchor = { node: node[box], left: left[box] };
    bestFit = fit;
  }
  return anchor;
}

/** Keeps the scale of the boxes, and the anchor's place on the screen now that it stands at `left`. */
function rebase(before: FlameBasis, total: number, left: number | undefined): void {
  const zoom = activeTab()?.place.flameZoom ?? WHOLE_WIDTH;
  const scale = before.total / total;
  const length = lengthOf(zoom) * scale;
  const anchor = before.anchor && left !== undefined ? { ...before.anchor, left } : null;
  const moved = before.anchor && anchor ? anchor.left - before.anchor.left * scale : 0;
  const from = clamp(zoom.from * scale + moved, 0, 1 - length);
  const flameZoom = lengthOf(zoom) >= 1 || length >= 1 ? WHOLE_WIDTH : { from, to: from + length };
  adjust({ flameZoom, flameBasis: { ...before, total, anchor } });
}

/**
 * Keeps the zoom on the same box while a live trace grows and boxes change order. The box is remembered with the
 * `Place`, since the trace also grows while another view or tab is shown.
 */
export function useSteadyZoom({ answer, asked }: Answered<'flame'>, view: TreeView): void {
  const before = useTab((tab) => tab.place.flameBasis);
  const shown = answer && answer.total > 0 && JSON.stringify(asked?.view) === JSON.stringify(view) ? answer : null;
  useLayoutEffect(() => {
    const zoom = activeTab()?.place.flameZoom;
    if (!shown || !zoom) return;
    const { total } = shown;
    const layout = JSON.stringify([view.tree, view.order, view.overrides]);
    const filter = view.search?.hide ? JSON.stringify(view.search) : '';
    if (before?.filter !== filter || (before.total === total && before.layout !== layout)) {
      adjust({ flameBasis: { total, filter, layout, anchor: null } });
      return;
    }
    const left: number | undefined = before.anchor ? shown.left[shown.node.indexOf(before.anchor.node)] : undefined;
    if (before.total === total && (left === undefined || left === before.anchor?.left)) {
      const anchor = anchorIn(shown, zoom);
      if (anchor?.node !== before.anchor?.node) adjust({ flameBasis: { ...before, anchor } });
    } else if (!before.anchor || left !== undefined) rebase(before, total, left);
    else {
      let isLatest = true;
      void askActive('locate', { view, node: before.anchor.node }).then(
        (place) => isLatest && rebase(before, total, place?.left),
      );
      return () => {
        isLatest = false;
      };
    }
  }, [before, shown, view]);
}
