// Keeps each tab's view where it can come back from:
//   after a reload      the page's entry in the history, for all tabs
//   by a browser's Back an entry for each move that the user has made
//   from a link         the address, in a browser, for the tab in front
//   with a recent file  the desktop app's settings
import type { KeptView } from '../../../trace-store/protocol/index.ts';
import { appOnce, tabById, toast, useApp } from '../../state/app-state.ts';
import { askHost, bridge, messageOf } from '../../state/client/connection.ts';
import { adjust, isGestureRecent, movesMade, returnToStep } from '../../state/navigation.ts';
import { copyText, tellHost } from '../../state/requests.ts';
import { tabNamed, traceNameOf, whyMissing } from '../../state/trace-name.ts';
import { VIEWS } from '../../views/list.ts';
import { addressOf, readAddress } from './address.ts';
import { captureView } from './capture.ts';
import { restoreView } from './restore.ts';

/** Browsers refuse to change the address more than about ten times a second. */
const WRITE_EVERY_MS = 120;

interface HistoryEntry {
  active: number | null;
  /** Of the tab in front. */
  step?: number;
  views: Record<number, KeptView>;
}

/** The latest view of each tab. While one is being restored, that is the view to come. */
const views = new Map<number, KeptView>();
const restoring = new Map<number, Promise<void>>();

export function restore(id: number, view: KeptView | null | undefined): void {
  if (!view) return;
  views.set(id, view);
  const done: Promise<void> = (restoring.get(id) ?? Promise.resolve())
    .then(() => restoreView(id, view))
    .catch((error) => toast(`The view could not be restored. ${messageOf(error)}`))
    .finally(() => {
      if (restoring.get(id) === done) restoring.delete(id);
      void writeSoon();
    });
  restoring.set(id, done);
}

/** The address that the window last wrote or has taken its view from. */
let followed = '';
let movesWritten = 0;

async function write(): Promise<void> {
  const { active, disconnected } = useApp.getState();
  const tab = tabById(active);
  if (disconnected) return;
  const [moves, leaving] = [movesMade(), history.state];
  if (tab?.status.summary && !restoring.has(tab.id)) {
    const view = await captureView(tab);
    if (restoring.has(tab.id) || history.state !== leaving) return;
    if (bridge && JSON.stringify(view) !== JSON.stringify(views.get(tab.id)))
      tellHost('keepView', { trace: tab.id, view });
    views.set(tab.id, view);
  }
  for (const id of views.keys()) if (!tabById(id)) views.delete(id);
  const entry: HistoryEntry = { active, step: tab?.place.step, views: Object.fromEntries(views) };
  const hash = tab && !bridge ? addressOf(traceNameOf(tab), views.get(tab.id) ?? {}) : '';
  const isNewEntry = !bridge && moves !== movesWritten && history.state !== null;
  movesWritten = moves;
  if (hash === location.hash && JSON.stringify(entry) === JSON.stringify(history.state)) return;
  // An address that the user has just entered is about to be followed, and must not be overwritten first.
  if (location.hash !== followed) return;
  history[isNewEntry ? 'pushState' : 'replaceState'](entry, '', location.pathname + location.search + hash);
  followed = location.hash;
}

let isWriting = false;
let isOutdated = false;

/** Saves the views at once on the first change, and then at intervals while they keep changing. */
async function writeSoon(): Promise<void> {
  isOutdated = true;
  if (isWriting) return;
  isWriting = true;
  while (isOutdated) {
    // One action may change the state several times.
    await Promise.resolve();
    // Changing the address costs the browser a frame, so a zoom or a pan is written when it ends.
    isOutdated = isGestureRecent(WRITE_EVERY_MS);
    // If the trace was closed or has failed meanwhile, the last view stays.
    if (!isOutdated) await write().catch(() => {});
    await new Promise((rested) => setTimeout(rested, WRITE_EVERY_MS));
  }
  isWriting = false;
}

/** The tab that the address means, and what can be used of its view. */
async function viewInAddress(hash: string): Promise<{ id: number; view: KeptView } | undefined> {
  const address = readAddress(hash);
  const refuse = (notice: string) => void useApp.setState({ notice });
  if (!address) return undefined;
  if (address === 'newer') return refuse('This address was made by a newer Spanscope, so its view was not restored.');
  await appOnce(({ tabs }) => tabs.every(({ marks, status }) => marks.fingerprint || status.phase !== 'loading'));
  const { tabs } = useApp.getState();
  const tab = tabNamed(tabs, address.trace);
  if (!tab) return refuse(`${whyMissing(tabs, address.trace)} The address’s view was not restored.`);
  try {
    const { view, refused } = await askHost('checkView', { view: address.fields });
    if (refused.length > 0) refuse(`Part of this address could not be used: ${refused.join(', ').slice(0, 200)}.`);
    return { id: tab.id, view };
  } catch {
    return refuse('This address is damaged, so its view was not restored.');
  }
}

async function followAddress(): Promise<number | undefined> {
  const { hash } = location;
  const meant = await viewInAddress(hash);
  followed = hash;
  if (meant) {
    restore(meant.id, meant.view);
    useApp.setState({ active: meant.id });
  }
  void writeSoon();
  return meant?.id;
}

/** The browser's Back or Forward. An entry whose step the tab no longer has is followed like any other address. */
function followEntry({ state }: PopStateEvent): void {
  const entry = state as HistoryEntry | null;
  const tab = entry && tabById(entry.active);
  if (!entry?.step || !tab || ![tab.place, ...tab.back, ...tab.forward].some(({ step }) => step === entry.step)) return;
  useApp.setState({ active: tab.id });
  returnToStep(entry.step);
  adjust({ view: entry.views[tab.id]?.view ?? tab.place.view });
  followed = location.hash;
  movesWritten = movesMade();
}

/** Call once the host has named its traces. */
export async function startKeeping(): Promise<void> {
  const entry = history.state as HistoryEntry | null;
  const inAddress = await followAddress();
  for (const { id, keptView } of useApp.getState().tabs) {
    if (id !== inAddress) restore(id, entry?.views[id] ?? keptView);
    if (id === entry?.active && inAddress === undefined) useApp.setState({ active: id });
  }
  addEventListener('popstate', followEntry);
  addEventListener('hashchange', () => location.hash !== followed && followAddress());
  useApp.subscribe(writeSoon);
  for (const view of VIEWS) view.state?.subscribe(writeSoon);
}

export async function copyLink(): Promise<void> {
  await write().catch(() => {});
  copyText(location.href, 'a link to this view. It has this server’s token, and works while the server runs.');
}
