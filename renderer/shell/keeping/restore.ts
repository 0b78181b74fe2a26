// Applies a `KeptView`, which the host has checked, to a tab.
import { create } from 'zustand';
import { type KeptView, NO_NODE, ROOT_NODE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { appOnce, tabById, toast, updateTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { askTrace } from '../../state/client/connection.ts';
import { NO_SEARCH, newStep, newTab, type Place, type Tab, WHOLE_WIDTH, wholeClock } from '../../state/tab.ts';
import { VIEWS, viewById } from '../../views/list.ts';

/** How often each tab has been restored. Its view then starts afresh, and so scrolls to the selection. */
export const useRestores = create<Record<number, number>>(() => ({}));

/** What can be set while the trace still loads. Back leads to the same view with nothing chosen. */
function restoreChoices(tab: Tab, kept: KeptView): void {
  const { summary } = tab.status;
  const view = summary ? viewById(kept.view ?? '', summary).id : (kept.view ?? '');
  const fresh = { ...newTab(tab).place, view };
  const { measure = null, tree = fresh.tree, fromRoot = fresh.fromRoot, order = fresh.order, transforms = [] } = kept;
  const { search: text = '', regex = false, value = null, count = null, hide = false, tableSort = null } = kept;
  const place = { ...fresh, step: newStep(), measure, tree, fromRoot, order, transforms };
  const isFresh = Object.keys(kept).every((key) => key === 'view');
  for (const { id, state } of VIEWS) state?.restore(tab.id, kept.views?.[id] ?? {});
  const search = { ...NO_SEARCH, text, regex, value, count, hide };
  updateTab(() => ({ place, back: isFresh ? [] : [fresh], forward: [], search, tableSort }), tab.id);
}

function partOf(whole: TimeRange, range: TimeRange | undefined): TimeRange | null {
  // A range may end just after the trace, to include its last instant.
  const part = range && { from: Math.max(whole.from, range.from), to: Math.min(whole.to + 1, range.to) };
  return part && part.from < part.to ? part : null;
}

/** The parts of a view that refer to nodes or times, and so can only be restored once the trace is read. */
async function pointersOf(tab: Tab, kept: KeptView): Promise<Partial<Place>> {
  const { overrides = [] } = kept;
  const addresses = [kept.focus, kept.selected, ...overrides.map(({ at }) => at)].filter((one) => one !== undefined);
  const nodes = addresses.length > 0 ? await askTrace(tab.id, 'nodesAt', { addresses }) : [];
  const nodeAt = (address: KeptView['focus']) => (address ? nodes[addresses.indexOf(address)] : NO_NODE);
  const lostFocus = kept.focus !== undefined && nodeAt(kept.focus) === NO_NODE;
  const range = partOf(wholeClock(tab), kept.range);
  const zoom = partOf(wholeClock(tab), kept.clockZoom);
  const lost = [
    kept.range && !range && 'the time range',
    lostFocus && 'the focus',
    kept.selected && nodeAt(kept.selected) === NO_NODE && 'the selection',
  ].filter(Boolean);
  if (lost.length > 0) toast(`Not found in ${tab.name}, and left out: ${lost.join(', ')}.`);
  return {
    range,
    clockZoom: zoom && { from: zoom.from, to: Math.max(zoom.to, zoom.from + clockAxis.narrowest) },
    flameZoom: (!lostFocus && kept.flameZoom) || WHOLE_WIDTH,
    flameBasis: null,
    focus: kept.focus && !lostFocus ? nodeAt(kept.focus) : ROOT_NODE,
    selected: nodeAt(kept.selected),
    overrides: overrides.map(({ at, ...own }) => ({ node: nodeAt(at), ...own })).filter(({ node }) => node !== NO_NODE),
  };
}

const POINTERS = ['range', 'clockZoom', 'flameZoom', 'focus', 'selected', 'overrides'] as const;

export async function restoreView(id: number, kept: KeptView): Promise<void> {
  const open = tabById(id);
  if (open) restoreChoices(open, kept);
  if (!POINTERS.some((key) => key in kept)) return;
  await appOnce((app) => tabById(id, app)?.status.phase !== 'loading');
  const read = tabById(id);
  if (!read?.status.summary) return;
  const pointers = await pointersOf(read, kept);
  updateTab(({ place, status }) => {
    // If the user has moved elsewhere while the trace loaded, leave them there.
    const hasMoved = place.range || place.clockZoom || place.focus !== ROOT_NODE || place.selected !== NO_NODE;
    return hasMoved || status.epoch !== read.status.epoch ? {} : { place: { ...place, ...pointers } };
  }, id);
  useRestores.setState((restores) => ({ [id]: (restores[id] ?? 0) + 1 }));
}
