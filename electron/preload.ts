import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../trace-store/index.ts';
import { IPC_CHANNEL } from './channel.ts';

const bridge: DesktopBridge = {
  send: (bytes) => ipcRenderer.send(IPC_CHANNEL, bytes),
  onMessage(listener) {
    ipcRenderer.on(IPC_CHANNEL, (_event, bytes: Uint8Array) => listener(bytes));
  },
  // `webUtils` replaced `File.path` in Electron 32.
  pathOf: (file) => (webUtils ? webUtils.getPathForFile(file as File) : ((file as { path?: string }).path ?? '')),
};

contextBridge.exposeInMainWorld('spanscope', bridge);
