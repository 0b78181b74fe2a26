// Opening a trace from the page: by its path in the desktop app, and by sending its bytes in a browser.
import { create } from 'zustand';
import { formatBytes, UPLOAD_PATH, UPLOADED_BYTES } from '../../../trace-store/protocol/index.ts';
import { appOnce, tabById, useApp } from '../../state/app-state.ts';
import { askHost, bridge, messageOf, pageToken } from '../../state/client/connection.ts';

const USE_COMMAND_LINE = 'Name it on the command line instead: spanscope serve PATH';

/** The file that is being sent. */
export const useUpload = create<{ name: string; share: number; cancel(): void } | null>(() => null);

/** Resolves to the new trace's id, or to null if the user stopped it. `fetch` would tell of no progress. */
function send(file: File): Promise<number | null> {
  const { name, size } = file;
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const show = (sent: number) =>
      useUpload.setState({ name, share: sent / (size || 1), cancel: () => request.abort() }, true);
    request.upload.onprogress = ({ loaded }) => show(loaded);
    request.onload = () =>
      request.status === 201 ? resolve(Number(request.response)) : reject(new Error(request.response));
    request.onabort = () => resolve(null);
    request.onerror = () =>
      reject(
        new Error(`The browser could not send ${name}. Is it a folder, or still being written? ${USE_COMMAND_LINE}`),
      );
    request.open(
      'PUT',
      `${UPLOAD_PATH}?${new URLSearchParams({ token: pageToken(), name, savedAtMs: String(file.lastModified) })}`,
    );
    request.send(file);
    show(0);
  });
}

async function open(file: File): Promise<void> {
  const { name, size } = file;
  if (bridge) {
    const path = bridge.pathOf(file);
    if (!path) throw new Error(`${name} is not a file on this computer. Save it first, then open it.`);
    return openPath(path);
  }
  if (size > UPLOADED_BYTES) {
    throw new Error(
      `${name} has ${formatBytes(size)}, and a browser may send ${formatBytes(UPLOADED_BYTES)}. ${USE_COMMAND_LINE}`,
    );
  }
  const id = await send(file).finally(() => useUpload.setState(null, true));
  // The socket announces the trace, and may be the slower of the two.
  if (id === null) return;
  await appOnce(({ tabs }) => tabs.some((tab) => tab.id >= id));
  if (tabById(id)) useApp.setState({ active: id });
}

/** Opens a path that this page has been told of, and brings its tab to the front. */
export async function openPath(path: string): Promise<void> {
  const id = await askHost('openPath', { path }).catch(report);
  if (id && tabById(id)) useApp.setState({ active: id });
}

const report = (error: unknown): void => useApp.setState({ notice: messageOf(error) });

let queue = Promise.resolve();

/** Opens the files one after the other, and shows any failure to the user. */
export function openFiles(files: File[]): Promise<void> {
  for (const file of files) queue = queue.then(() => open(file)).catch(report);
  return queue;
}

function chooseInBrowser(): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

/** Asks the user for traces, and opens them. Resolves to whether another trace is in front by then. */
export async function chooseTraces(): Promise<boolean> {
  const before = useApp.getState().active;
  if (bridge) await askHost('openDialog', {}).catch(report);
  else await openFiles(await chooseInBrowser());
  return useApp.getState().active !== before;
}
