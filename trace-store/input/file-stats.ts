import { readdirSync, type Stats, statSync } from 'node:fs';

export function statOrNull(path: string): Stats | null {
  try {
    return statSync(path);
  } catch {
    return null;
  }
}

/** Changes whenever the file at a path does. Null if there is none. */
export function versionOf(path: string): string | null {
  const stats = statOrNull(path);
  return stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
}

/** None if the folder cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
