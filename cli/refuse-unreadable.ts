import { statSync } from 'node:fs';
import { TraceError, TraceSession, type TraceStatus } from '../trace-store/index.ts';

/** Reads the start of each file, so that a mistyped name gets a line and a status instead of a window or a server. */
export async function refuseUnreadable(files: string[], workerFile: string): Promise<void> {
  for (const path of files.filter(canBeReadTwice)) {
    let session: TraceSession | undefined;
    const { error } = await new Promise<TraceStatus>((resolve) => {
      const onStatus = (status: TraceStatus) => (status.summary || status.phase !== 'loading') && resolve(status);
      session = new TraceSession({ path, follow: false, workerFile, onStatus });
    });
    void session?.close();
    if (error) throw new TraceError(files.length > 1 ? `${path}: ${error}` : error);
  }
}

function canBeReadTwice(file: string): boolean {
  try {
    const stats = file === '-' ? null : statSync(file);
    return stats !== null && (stats.isFile() || stats.isDirectory());
  } catch {
    // Reading it will say what is wrong.
    return true;
  }
}
