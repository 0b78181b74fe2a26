import type { MenuItemConstructorOptions as Item } from 'electron';
import type { MenuCommand, MenuView } from '../trace-store/index.ts';
import { LINKS } from './links.ts';

export interface MenuActions {
  chooseAndOpen(kind: 'files' | 'folder'): void;
  open(path: string): void;
  openSample(): void;
  clearRecent(): void;
  openLink(address: string): void;
  command(command: MenuCommand): void;
  showView(id: string): void;
}

interface MenuState {
  recentFiles: string[];
  views: MenuView[];
  hasTrace: boolean;
  mac: boolean;
}

// Every accelerator has a modifier: plain keys (W, A, S, D, F, 0, ?) belong to the page, which also has text fields.
const commands = (mac: boolean): Record<MenuCommand, [label: string, accelerator?: string]> => ({
  'close-tab': ['Close Tab', 'CmdOrCtrl+W'],
  'next-tab': ['Next Tab', 'Ctrl+Tab'],
  'previous-tab': ['Previous Tab', 'Ctrl+Shift+Tab'],
  find: ['Find…', 'CmdOrCtrl+F'],
  'find-next': ['Find Next', 'CmdOrCtrl+G'],
  'find-previous': ['Find Previous', 'CmdOrCtrl+Shift+G'],
  back: ['Back', mac ? 'Cmd+[' : 'Alt+Left'],
  forward: ['Forward', mac ? 'Cmd+]' : 'Alt+Right'],
  'reset-zoom': ['Reset Zoom'],
  'zoom-to-memory-peak': ['Largest Rise in Memory'],
  'zoom-to-pressure-peak': ['Pressure Peak'],
  'toggle-inspector': ['Show or Hide the Inspector', 'CmdOrCtrl+I'],
  export: ['Export…', 'CmdOrCtrl+E'],
  'save-picture': ['Save View as PNG…', 'CmdOrCtrl+Shift+S'],
  'show-keys': ['Keyboard Shortcuts', 'CmdOrCtrl+/'],
});

const SEPARATOR: Item = { type: 'separator' };

export function menuTemplate({ recentFiles, views, hasTrace, mac }: MenuState, actions: MenuActions): Item[] {
  const table = commands(mac);
  const items = (...ids: MenuCommand[]): Item[] =>
    ids.map((id) => {
      const [label, accelerator] = table[id];
      return { id, label, accelerator, enabled: hasTrace || id === 'show-keys', click: () => actions.command(id) };
    });
  const onMac = (...only: Item[]) => (mac ? only : []);
  const offMac = (...only: Item[]) => (mac ? [] : only);

  const recent: Item[] = [
    // A single & would mark the next letter as the item's key.
    ...recentFiles.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => actions.open(path) })),
    SEPARATOR,
    { id: 'clear-recent', label: 'Clear Recent Files', enabled: recentFiles.length > 0, click: actions.clearRecent },
  ];
  const file: Item[] = [
    { id: 'open', label: 'Open…', accelerator: 'CmdOrCtrl+O', click: () => actions.chooseAndOpen('files') },
    {
      id: 'open-folder',
      label: 'Open Project Folder…',
      accelerator: 'CmdOrCtrl+Shift+O',
      click: () => actions.chooseAndOpen('folder'),
    },
    { id: 'recent', label: 'Open Recent', submenu: recent },
    { id: 'open-sample', label: 'Open the Sample', click: actions.openSample },
    SEPARATOR,
    ...items('export', 'save-picture'),
    SEPARATOR,
    ...items('close-tab'),
    ...onMac({ role: 'close', accelerator: 'Cmd+Shift+W' }),
    ...offMac({ role: 'quit' }),
  ];
  const edit: Item[] = [
    { role: 'undo' },
    { role: 'redo' },
    SEPARATOR,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    SEPARATOR,
    ...items('find', 'find-next', 'find-previous'),
  ];
  const view: Item[] = [
    ...views.map(({ id, label }, index) => ({
      id: `show-${id}`,
      label,
      accelerator: index < 9 ? `CmdOrCtrl+${index + 1}` : undefined,
      enabled: hasTrace,
      click: () => actions.showView(id),
    })),
    SEPARATOR,
    ...items('toggle-inspector'),
    SEPARATOR,
    { role: 'zoomIn', label: 'Larger Text' },
    { role: 'zoomOut', label: 'Smaller Text' },
    { role: 'resetZoom', label: 'Normal Text Size' },
    SEPARATOR,
    { role: 'togglefullscreen' },
  ];
  const go: Item[] = [
    ...items('back', 'forward'),
    SEPARATOR,
    ...items('reset-zoom', 'zoom-to-memory-peak', 'zoom-to-pressure-peak'),
    SEPARATOR,
    ...items('next-tab', 'previous-tab'),
  ];
  const help: Item[] = [
    ...items('show-keys'),
    SEPARATOR,
    { id: 'tracing-guide', label: 'Next.js Guide: Tracing', click: () => actions.openLink(LINKS.tracingGuide) },
    { label: 'Next.js Guide: Memory Usage', click: () => actions.openLink(LINKS.memoryGuide) },
    SEPARATOR,
    { role: 'toggleDevTools' },
    ...offMac({ role: 'about' }),
  ];
  return [
    ...onMac({ role: 'appMenu' }),
    { label: '&File', submenu: file },
    { label: '&Edit', submenu: edit },
    { label: '&View', submenu: view },
    { label: '&Go', submenu: go },
    ...onMac({ role: 'windowMenu' }),
    { label: '&Help', role: 'help', submenu: help },
  ];
}
