// How many files and bytes a tool has read, in all and by folder.
import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { unlessItFails } from './patches.ts';
import type { ScannedFiles, ScannedFolder, TailwindStyleSheet } from './words.ts';

const FOLDER_LEVELS = 3;
const LARGEST_FOLDERS = 10;
/** Asking for the sizes of 100,000 files would add a second to the build, so large folders are sampled. */
const MOST_SIZES_ASKED = 5000;

/** Paths have forward slashes. */
export interface SizedFile {
  path: string;
  bytes: number;
  /** Those that it lies in, up to three levels down from the app's folder, or from where its path parts from that. */
  folders: string[];
}

function foldersAbove(folder: string, appFolder: string): string[] {
  const names = posix.relative(`/${appFolder}`, `/${folder}`).split('/').filter(Boolean);
  const stepsUp = names.lastIndexOf('..') + 1;
  const stepsDown = names.slice(stepsUp, stepsUp + FOLDER_LEVELS);
  return stepsDown.map((_, level) => posix.join(appFolder, ...names.slice(0, stepsUp + level + 1)));
}

export function withSizes(paths: string[], appFolder: string): SizedFile[] {
  const foldersOf = new Map<string, string[]>();
  const groups = new Map<string | undefined, SizedFile[]>();
  for (const path of paths) {
    const folder = path.slice(0, path.lastIndexOf('/'));
    const folders = foldersOf.get(folder) ?? foldersAbove(folder, appFolder);
    foldersOf.set(folder, folders);
    const group = groups.get(folders.at(-1)) ?? [];
    if (group.length === 0) groups.set(folders.at(-1), group);
    group.push({ path, bytes: 0, folders });
  }
  // Each folder is sampled by itself, so that one with a few huge files is not missed.
  const askedPerGroup = paths.length <= MOST_SIZES_ASKED ? paths.length : Math.ceil(MOST_SIZES_ASKED / groups.size);
  for (const group of groups.values()) {
    const stride = Math.ceil(group.length / askedPerGroup);
    for (const [at, file] of group.entries()) {
      file.bytes = at % stride === 0 ? (unlessItFails(() => statSync(file.path).size) ?? 0) : group[at - 1].bytes;
    }
  }
  return [...groups.values()].flat();
}

export const totalOf = (files: SizedFile[]): ScannedFiles => ({
  files: files.length,
  bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
});

export function largestFile(files: SizedFile[]): TailwindStyleSheet['largestFile'] {
  // Where sizes were sampled, the first of several alike is the one that was asked.
  const found = files.reduce((most, file) => (file.bytes > most.bytes ? file : most), files[0]);
  return found && { file: found.path, bytes: found.bytes };
}

/** The largest by bytes and those with most files, in order of bytes. */
export function largestFolders(files: SizedFile[]): ScannedFolder[] {
  const totals = new Map<string, ScannedFolder>();
  for (const { bytes, folders } of files) {
    for (const folder of folders) {
      const total = totals.get(folder) ?? { folder, files: 0, bytes: 0 };
      total.files++;
      total.bytes += bytes;
      totals.set(folder, total);
    }
  }
  const largestBy = (key: keyof ScannedFiles) =>
    [...totals.values()].sort((a, b) => b[key] - a[key]).slice(0, LARGEST_FOLDERS);
  return [...new Set([...largestBy('bytes'), ...largestBy('files')])].sort((a, b) => b.bytes - a.bytes);
}
