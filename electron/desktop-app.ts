import { dirname } from 'node:path';
import { app, type BrowserWindow, clipboard, dialog, Menu, shell } from 'electron';
import type { Distribution } from '../host/distribution.ts';
import { type Desktop, Host } from '../host/host.ts';
import { loadSettings } from '../host/settings-file.ts';
import type { MenuView } from '../trace-store/index.ts';
import { type MenuActions, menuTemplate } from './menu.ts';
import { createWindow } from './window.ts';

const mac = process.platform === 'darwin';
const linux = process.platform === 'linux';
/** Next.js writes its traces to hidden folders, which on Linux only the user can bring into the dialog. */
const FILE_DIALOG_TITLE = linux ? 'Open a Trace (Ctrl+H shows .next and .next-profiles)' : 'Open a Trace';

/** The desktop app: its window, menu and dialogs, and the host behind them. Created once Electron is ready. */
export class DesktopApp implements Desktop {
  private readonly host: Host;
  private window: BrowserWindow | null = null;
  private views: MenuView[] = [];
  private menuState = '';

  constructor(distribution: Distribution) {
    this.host = new Host(distribution, loadSettings(app.getPath('userData')), this);
    this.host.subscribe({ send: ({ event }) => event === 'status' || this.updateMenu() });
    this.updateMenu();
  }

  /** Brings the window forward, with these files open in it. */
  show(files: string[]): BrowserWindow {
    // Before the window, so that reading starts while it is being made.
    for (const file of files) this.host.open(file);
    if (this.window) {
      if (this.window.isMinimized()) this.window.restore();
      this.window.focus();
      return this.window;
    }
    this.window = createWindow(this.host);
    this.window.on('closed', () => {
      this.window = null;
      void this.host.closeAll();
    });
    return this.window;
  }

  async chooseFiles(kind: 'files' | 'folder'): Promise<string[]> {
    const [latest] = this.host.settings.current.recentFiles;
    // Only on macOS can one dialog choose both. No filters: a trace is known by its content, under any name.
    const folder = kind === 'folder';
    const { filePaths } = await dialog.showOpenDialog(this.show([]), {
      title: folder ? 'Open a Project’s Newest Trace' : FILE_DIALOG_TITLE,
      defaultPath: latest && dirname(latest),
      properties: folder
        ? ['openDirectory']
        : [
            'openFile',
            'multiSelections',
            ...(linux ? [] : (['showHiddenFiles'] as const)),
            ...(mac ? (['openDirectory'] as const) : []),
          ],
    });
    return filePaths;
  }

  async chooseSavePath(defaultPath: string): Promise<string | null> {
    const { canceled, filePath } = await dialog.showSaveDialog(this.show([]), {
      title: 'Export',
      defaultPath,
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return (!canceled && filePath) || null;
  }

  copyText(text: string): void {
    void clipboard.writeText(text);
  }

  listViews(views: MenuView[]): void {
    this.views = views;
    this.updateMenu();
  }

  private updateMenu(): void {
    const { recentFiles } = this.host.settings.current;
    const state = { recentFiles, views: this.views, hasTrace: this.host.hasTraces, mac };
    // Replacing the menu closes it if it is open, so replace it only when it has changed.
    if (JSON.stringify(state) === this.menuState) return;
    this.menuState = JSON.stringify(state);
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(state, this.menuActions)));
  }

  private readonly menuActions: MenuActions = {
    chooseAndOpen: async (kind) => this.show(await this.chooseFiles(kind)),
    open: (path) => this.show([path]),
    openSample: () => this.show([this.host.distribution.sampleFile]),
    clearRecent: () => this.host.settings.update({ recentFiles: [] }),
    openLink: (address) => shell.openExternal(address),
    command: (command) => this.host.announce({ event: 'menu', command }),
    showView: (view) => this.host.announce({ event: 'view', view }),
  };
}
