import type { MenuCommand } from '../../trace-store/protocol/index.ts';
import { showExportDialog } from '../panels/export/export-state.ts';
import { zoomToPeak } from '../panels/overview/peaks.ts';
import { focusSearch } from '../panels/search/search-box.tsx';
import { activeTab, useApp } from '../state/app-state.ts';
import { goBack, goForward, resetZoom } from '../state/navigation.ts';
import { tellHost } from '../state/requests.ts';
import { viewById } from '../views/list.ts';
import { savePicture } from './picture/save-picture.ts';

function closeTab(): void {
  const trace = useApp.getState().active;
  if (trace !== null) tellHost('close', { trace });
}

function turnTab(step: number): void {
  const { tabs, active } = useApp.getState();
  const next = tabs.at((tabs.findIndex((tab) => tab.id === active) + step) % tabs.length);
  if (next) useApp.setState({ active: next.id });
}

function findNext(backwards: boolean): void {
  const tab = activeTab();
  if (tab?.status.summary) viewById(tab.place.view, tab.status.summary).findNext?.(backwards);
}

const COMMANDS: Record<MenuCommand, () => unknown> = {
  'close-tab': closeTab,
  'next-tab': () => turnTab(1),
  'previous-tab': () => turnTab(-1),
  find: focusSearch,
  'find-next': () => findNext(false),
  'find-previous': () => findNext(true),
  back: goBack,
  forward: goForward,
  'reset-zoom': resetZoom,
  'zoom-to-memory-peak': () => zoomToPeak('memory'),
  'zoom-to-pressure-peak': () => zoomToPeak('pressure'),
  'toggle-inspector': () => useApp.setState((app) => ({ showsInspector: !app.showsInspector })),
  export: showExportDialog,
  'save-picture': savePicture,
  'show-keys': () => useApp.setState({ showsKeys: true }),
};

/** Runs a command of the native menu, or of a key. */
export const runCommand = (command: MenuCommand): void => void COMMANDS[command]();
