// Small questions about a file's path.
import { largest } from '../../trace-store/base/lists.ts';
import { packageOfPath } from '../../trace-store/formats/file-names.ts';
import { OWN_PACKAGE } from '../../trace-store/protocol/index.ts';

export const isOwnFile = (path: string): boolean => packageOfPath(path) === OWN_PACKAGE;

/** A package's name for one of its files, and any other path as it is. */
export const packageOrFile = (path: string): string => (isOwnFile(path) ? path : packageOfPath(path));

/** `react/index.js` for a package's file, wherever it is installed. */
export const withoutModulesFolder = (path: string): string => path.replace(/^(.*\/)?node_modules\//, '');

export const isScriptFile = (path: string): boolean => /\.([cm]?[jt]sx?|json)$/.test(path);

export const isStyleSheet = (path: string): boolean => /\.(css|s[ac]ss)$/.test(path);

export const isInFolder = (path: string, folder: string): boolean =>
  folder === '.' || `${path}/`.startsWith(`${folder}/`);

const MOST = 0.6;

/** The deepest folder that holds most of the files, or `.` if that is the app's own. */
export function folderOfMost(files: { path: string; fileCount: number }[]): string {
  const counts = new Map<string, number>();
  let total = 0;
  for (const { path, fileCount } of files) {
    total += fileCount;
    for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
      counts.set(path.slice(0, end), (counts.get(path.slice(0, end)) ?? 0) + fileCount);
    }
  }
  const holders = [...counts].filter(([, count]) => count > MOST * total);
  return largest(holders, ([folder]) => folder.length)?.[0] ?? '.';
}

export const isOwnScript = (path: string): boolean => isOwnFile(path) && /\.[cm]?[jt]s$/.test(path);
