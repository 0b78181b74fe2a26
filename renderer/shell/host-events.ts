import type { HostEvent, OpenTrace } from '../../trace-store/protocol/index.ts';
import { useExport } from '../panels/export/export-state.ts';
import { updateTab, useApp } from '../state/app-state.ts';
import { askHost, bridge, connect } from '../state/client/connection.ts';
import { showView } from '../state/navigation.ts';
import { newTab, type Tab, withStatus } from '../state/tab.ts';
import { download } from '../ui/controls/download.ts';
import { viewById } from '../views/list.ts';
import { runCommand } from './commands.ts';
import { restore, startKeeping } from './keeping/keeping.ts';
import { listViewsInMenu } from './native-menu.ts';

/** Which views a trace offers, and which it opens on, is known once it has a summary. */
function onOfferedView(tab: Tab): Tab {
  const { place, status } = tab;
  const view = status.summary ? viewById(place.view, status.summary).id : place.view;
  return view === place.view ? tab : { ...tab, place: { ...place, view } };
}

function tabFor(trace: OpenTrace): Tab {
  const tab = newTab(trace);
  return onOfferedView({ ...tab, place: { ...tab.place, view: '' } });
}

function apply(event: HostEvent): void {
  const { tabs, active } = useApp.getState();
  if (event.event === 'opened') {
    const known = tabs.some((tab) => tab.id === event.trace.id);
    // A server may have several pages. The one that asked for the trace brings it to the front itself.
    const inFront = bridge ? event.trace.id : (active ?? event.trace.id);
    useApp.setState({ tabs: known ? tabs : [...tabs, tabFor(event.trace)], active: inFront });
    if (!known) restore(event.trace.id, event.trace.keptView);
  } else if (event.event === 'status') {
    updateTab((tab) => ({ ...onOfferedView(withStatus(tab, event.status)), marks: event.marks }), event.trace);
  } else if (event.event === 'closed') {
    const index = tabs.findIndex((tab) => tab.id === event.trace);
    const rest = tabs.filter((tab) => tab.id !== event.trace);
    const neighbour = rest[Math.min(index, rest.length - 1)];
    useApp.setState({ tabs: rest, active: active === event.trace ? (neighbour?.id ?? null) : active });
  } else if (event.event === 'exporting') {
    useExport.setState({ percent: event.percent });
  } else if (event.event === 'download') {
    download(event.address);
  } else if (event.event === 'settings') {
    useApp.setState({ settings: event.settings });
  } else if (event.event === 'menu') {
    runCommand(event.command);
  } else if (event.event === 'view') {
    showView(event.view);
  }
}

/** Connects, and keeps the state in step with the host from then on. */
export async function followHost(): Promise<void> {
  const lose = () => useApp.setState({ disconnected: true });
  await connect(apply, lose);
  const state = await askHost('hello', {}).catch(lose);
  if (!state) return;
  const { kind, version, traces, settings, notice } = state;
  useApp.setState({ settings, notice, tabs: traces.map(tabFor), active: traces.at(-1)?.id ?? null });
  if (kind === 'desktop') listViewsInMenu();
  // Before anything is shown, so that a reloaded page does not first flash another view.
  await startKeeping();
  useApp.setState({ host: { kind, version } });
}
