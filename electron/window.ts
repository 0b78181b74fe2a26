import { BrowserWindow, dialog, type IpcMainEvent, ipcMain, nativeTheme, screen } from 'electron';
import { Connection } from '../host/connection.ts';
import type { Host } from '../host/host.ts';
import type { Settings } from '../host/settings.ts';
import { IPC_CHANNEL } from './channel.ts';
import { isFromOwnPage, PAGE_ADDRESS, SAFE_PREFERENCES } from './security.ts';

const FIRST_SIZE = { width: 1440, height: 900, maximized: false };

/** Seen only until the page has painted, and at the edge while the window grows. */
const background = () => (nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff');

export function createWindow(host: Host): BrowserWindow {
  const size = host.settings.current.window ?? FIRST_SIZE;
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    title: 'Spanscope',
    icon: host.distribution.iconFile,
    width: Math.min(size.width, room.width),
    height: Math.min(size.height, room.height),
    minWidth: 720,
    minHeight: 480,
    backgroundColor: background(),
    webPreferences: { ...SAFE_PREFERENCES, preload: host.distribution.preloadFile },
  });
  if (size.maximized) window.maximize();
  followTheme(window);
  rememberSize(window, host.settings);
  connect(window, host);
  offerReloadAfterCrash(window);
  void window.loadURL(PAGE_ADDRESS);
  return window;
}

function followTheme(window: BrowserWindow): void {
  const repaint = () => window.setBackgroundColor(background());
  nativeTheme.on('updated', repaint);
  window.on('closed', () => nativeTheme.off('updated', repaint));
}

function rememberSize(window: BrowserWindow, settings: Settings): void {
  window.on('close', () => {
    const { width, height } = window.getNormalBounds();
    settings.update({ window: { width, height, maximized: window.isMaximized() } });
  });
}

function connect(window: BrowserWindow, host: Host): void {
  const contents = window.webContents;
  let connection: Connection | undefined;
  const disconnect = () => {
    connection?.close();
    connection = undefined;
  };
  const onMessage = (event: IpcMainEvent, bytes: unknown) => {
    if (!isFromOwnPage(event, contents)) return;
    connection ??= new Connection(host, (reply) => contents.isDestroyed() || contents.send(IPC_CHANNEL, reply));
    void connection.receive(bytes);
  };
  ipcMain.on(IPC_CHANNEL, onMessage);
  // A reloaded page numbers its requests anew, and must not get the old page's replies.
  contents.on('did-navigate', disconnect);
  contents.on('render-process-gone', disconnect);
  window.on('closed', () => {
    ipcMain.off(IPC_CHANNEL, onMessage);
    disconnect();
  });
}

function offerReloadAfterCrash(window: BrowserWindow): void {
  window.webContents.on('render-process-gone', async (_event, { reason }) => {
    if (reason === 'clean-exit' || window.isDestroyed()) return;
    const { response } = await dialog.showMessageBox(window, {
      type: 'error',
      message: `The window stopped (${reason === 'oom' ? 'out of memory' : reason}).`,
      detail: 'Your traces are still open, and need not be read again.',
      buttons: ['Reload', 'Close'],
      cancelId: 1,
    });
    if (window.isDestroyed()) return;
    if (response === 0) window.reload();
    else window.close();
  });
}
