// Electron's security checklist, in one place. The page is our own, but what it shows comes from a trace.
import { join } from 'node:path';
import { app, type IpcMainEvent, protocol, session, shell, type WebContents, type WebPreferences } from 'electron';
import type { PageAsset } from '../host/page-assets.ts';
import { isKnownLink } from './links.ts';

// A scheme of our own, since a page on file:// may read any file.
const SCHEME = 'spanscope';
const ORIGIN = `${SCHEME}://app`;
export const PAGE_ADDRESS = `${ORIGIN}/`;

export const SAFE_PREFERENCES: WebPreferences = {
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  webviewTag: false,
  // The spell checker downloads its dictionaries.
  spellcheck: false,
};

/** Call before the app is ready. */
export function lockDownPages(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_event, contents) => {
    const openIfKnown = (address: string) => {
      if (isKnownLink(address)) void shell.openExternal(address);
    };
    contents.on('will-navigate', (event, address) => {
      if (address === PAGE_ADDRESS) return;
      event.preventDefault();
      openIfKnown(address);
    });
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(({ url }) => {
      openIfKnown(url);
      return { action: 'deny' };
    });
  });
}

/** Serves the page, and denies it every permission and the network. */
export function lockDownSession(assets: Map<string, PageAsset>): void {
  protocol.handle(SCHEME, ({ url }) => {
    const asset = url.startsWith(PAGE_ADDRESS) ? assets.get(new URL(url).pathname) : undefined;
    return asset ? new Response(asset.body, { headers: asset.headers }) : new Response('Not found', { status: 404 });
  });
  const pages = session.defaultSession;
  pages.setSpellCheckerLanguages([]);
  pages.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  pages.setPermissionCheckHandler(() => false);
  pages.webRequest.onBeforeRequest({ urls: ['*://*/*', 'ws://*/*', 'wss://*/*', 'file:///*'] }, (_request, respond) =>
    respond({ cancel: true }),
  );
  // The page saves what it has drawn itself, and the user chooses where.
  pages.on('will-download', (event, item) => {
    const address = item.getURL();
    if (!address.startsWith(`blob:${ORIGIN}/`) && !address.startsWith('data:image/png')) return event.preventDefault();
    item.setSaveDialogOptions({ defaultPath: join(app.getPath('downloads'), item.getFilename()) });
  });
}

export function isFromOwnPage(event: IpcMainEvent, contents: WebContents): boolean {
  const frame = event.senderFrame;
  return event.sender === contents && frame?.parent === null && frame.url.startsWith(PAGE_ADDRESS);
}
