import type { HostEvent, MenuCommand } from '../../trace-store/protocol/index.ts';
import { useExport } from '../panels/export/export-state.ts';
import { updateTab, useApp } from '../state/app-state.ts';
import { askHost, connect } from '../state/client/connection.ts';
import { newTab, withStatus } from '../state/tab.ts';

function apply(event: Exclude<HostEvent, { event: 'menu' }>): void {
  const { tabs, active } = useApp.getState();
  if (event.event === 'opened') {
    const known = tabs.some((tab) => tab.id === event.trace.id);
    useApp.setState({ tabs: known ? tabs : [...tabs, newTab(event.trace)], active: event.trace.id });
  } else if (event.event === 'status') {
    updateTab((tab) => withStatus(tab, event.status), event.trace);
  } else if (event.event === 'closed') {
    const index = tabs.findIndex((tab) => tab.id === event.trace);
    const rest = tabs.filter((tab) => tab.id !== event.trace);
    const neighbour = rest[Math.min(index, rest.length - 1)];
    useApp.setState({ tabs: rest, active: active === event.trace ? (neighbour?.id ?? null) : active });
  } else if (event.event === 'exporting') {
    useExport.setState({ percent: event.percent });
  } else if (event.event === 'settings') {
    useApp.setState({ settings: event.settings });
  }
}

/** Connects, and keeps the state in step with the host from then on. */
export async function followHost(onCommand: (command: MenuCommand) => void): Promise<void> {
  const lose = () => useApp.setState({ disconnected: true });
  await connect((event) => (event.event === 'menu' ? onCommand(event.command) : apply(event)), lose);
  await askHost('hello', {}).then(({ kind, version, traces, settings, notice }) => {
    const active = traces.at(-1)?.id ?? null;
    useApp.setState({ host: { kind, version }, settings, notice, tabs: traces.map(newTab), active });
  }, lose);
}
