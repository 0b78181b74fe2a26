// Opening a trace from the page: by its path where the desktop app knows one, and otherwise by sending its bytes.
import { create } from 'zustand';
import { MESSAGE_BYTES } from '../../../trace-store/protocol/index.ts';
import { useApp } from '../../state/app-state.ts';
import { askHost, bridge, messageOf } from '../../state/client/connection.ts';

const PIECE_BYTES = MESSAGE_BYTES / 2;
/** Read from the file and sent before any answer is awaited. */
const BATCH_BYTES = 8 * PIECE_BYTES;

/** The file that is being sent. */
export const useUpload = create<{ name: string; share: number; cancel(): void } | null>(() => null);

async function read(file: File, from: number): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(from, from + BATCH_BYTES).arrayBuffer());
  } catch {
    throw new Error(
      `The browser cannot read ${file.name}: it is a folder, or is still being written. ` +
        'Name it on the command line instead: spanscope serve PATH',
    );
  }
}

/** Returns whether the whole file was sent. */
async function upload(file: File): Promise<boolean> {
  const { name, size } = file;
  let cancelled = false;
  const cancel = () => {
    cancelled = true;
  };
  await askHost('beginUpload', { name, bytes: size });
  try {
    // An empty file is one empty piece.
    for (let sent = 0; sent < Math.max(size, 1); sent += BATCH_BYTES) {
      useUpload.setState({ name, share: sent / (size || 1), cancel }, true);
      const batch = await read(file, sent);
      if (cancelled) return false;
      const pieces = Array.from({ length: Math.ceil(batch.length / PIECE_BYTES) || 1 }, (_, index) =>
        batch.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
      );
      await Promise.all(pieces.map((piece) => askHost('uploadPiece', { piece })));
    }
    return true;
  } finally {
    useUpload.setState(null, true);
    await askHost('cancelUpload', {});
  }
}

const report = (error: unknown): false => {
  useApp.setState({ notice: messageOf(error) });
  return false;
};

let queue = Promise.resolve(false);

/** One after the other. Resolves to whether the last was opened; a failure is told to the user. */
export function openFiles(files: File[]): Promise<boolean> {
  for (const file of files) {
    const path = bridge?.pathOf(file);
    queue = queue.then(() => (path ? askHost('openPath', { path }).then(() => true) : upload(file))).catch(report);
  }
  return files.length > 0 ? queue : Promise.resolve(false);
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
