// Ways to ask the system. Each gives null when it fails: a sample that is missing must not stop a recording.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';

const PATIENCE_MS = 10_000;

export function orNull<Value>(read: () => Value): Value | null {
  try {
    return read();
  } catch {
    return null;
  }
}

export const textOf = (path: string): string | null => orNull(() => readFileSync(path, 'utf8'));

export const statsOf = (path: string): Stats | null => orNull(() => statSync(path, { throwIfNoEntry: false })) ?? null;

export const entriesOf = (folder: string) => orNull(() => readdirSync(folder, { withFileTypes: true }));

export const namesIn = (folder: string): string[] | null => orNull(() => readdirSync(folder));

/** Of all files in and below the folder; 0 if it is not there. */
export function bytesIn(folder: string): number {
  let bytes = 0;
  for (const entry of entriesOf(folder) ?? []) {
    const path = join(folder, entry.name);
    bytes += entry.isDirectory() ? bytesIn(path) : (statsOf(path)?.size ?? 0);
  }
  return bytes;
}

/** The process may have ended already. */
export const sendSignal = (pid: number, signal: NodeJS.Signals) => orNull(() => process.kill(pid, signal));

export const outputOf = (command: string, args: string[]): Promise<string | null> =>
  new Promise<string | null>((resolve) => {
    execFile(command, args, { timeout: PATIENCE_MS, windowsHide: true, maxBuffer: 16 << 20 }, (error, output) =>
      resolve(error ? null : output),
    ).stdin?.end();
  }).catch(() => null);
