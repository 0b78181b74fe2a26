import { writeSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, dialog } from 'electron';
import { distributionIn } from '../host/distribution.ts';
import { STANDARD_INPUT } from '../host/host.ts';
import { LAUNCHED_VARIABLE, STARTED_LINE } from '../host/launch-signal.ts';
import { readPageAssets } from '../host/page-assets.ts';
import { productName, version } from '../package.json';
import { dieIfWorkersHang } from '../trace-store/index.ts';
import { filesIn } from './arguments.ts';
import { DesktopApp } from './desktop-app.ts';
import { sandboxRefusal } from './sandbox.ts';
import { lockDownPages, lockDownSession } from './security.ts';

app.setName(productName);
app.setAboutPanelOptions({ applicationName: productName, applicationVersion: version });
app.setPath('userData', resolve(process.env.SPANSCOPE_CONFIG_DIR || join(app.getPath('appData'), productName)));
// The command that started the app may end first, and take its pipes with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const files = filesIn(process.argv, { stockElectron: process.defaultApp === true, cwd: process.cwd() });

const refusal = app.isPackaged && sandboxRefusal(process.argv, process.env.APPIMAGE, process.getuid?.() === 0);

if (refusal) {
  console.error(refusal);
  void app.whenReady().then(() => {
    dialog.showErrorBox('Spanscope cannot start', refusal);
    app.exit(1);
  });
} else if (files.includes(STANDARD_INPUT) || app.requestSingleInstanceLock({ files })) {
  // Standard input cannot be handed to a running instance, so it gets a window of its own.
  run();
} else {
  signalStart();
  app.exit(0);
}

function run(): void {
  // Saving the settings listens for these for a moment. Were that the last listener, its end would also take away
  // Chromium's own handler, and the signal would then kill the app without closing its window.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => app.quit());
  lockDownPages();
  const ready = app.whenReady().then(() => {
    const distribution = distributionIn(__dirname);
    lockDownSession(readPageAssets(distribution.rendererFolder));
    const desktop = new DesktopApp(distribution);
    desktop.show(files).webContents.once('did-finish-load', signalStart);
    return desktop;
  });
  ready.catch((error) => {
    console.error(error);
    app.exit(1);
  });
  const show = (paths: string[]) => ready.then((desktop) => desktop.show(paths));

  app.on('second-instance', (_event, _argv, _cwd, data) => show((data as { files?: string[] } | null)?.files ?? []));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show([path]);
  });
  app.on('activate', () => show([]));
  app.on('window-all-closed', () => {
    // A macOS app stays in the Dock, unless a terminal is waiting for it to end.
    if (process.platform !== 'darwin' || process.defaultApp) app.quit();
  });
  // The window has closed its traces by now. An app that hung here would keep every later start from showing one.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void dieIfWorkersHang().then(() => setImmediate(() => app.quit()));
  });
}

function signalStart(): void {
  try {
    if (process.env[LAUNCHED_VARIABLE]) writeSync(1, STARTED_LINE);
  } catch {
    // Nobody is listening any more.
  }
}
