import { posix } from 'node:path';

export const CONFIG_FILE = /(^|[\\/])next\.config\.[cm]?[jt]s$/;

const isAbsolute = (path: string): boolean => /^(\/|[a-z]:\/)/i.test(path);

/** A recorded path from the app's folder, whichever system it was recorded on or is read on. Other text stays as it is. */
export function fromFolder(folder: string, path: string): string {
  const [from, to] = [folder, path].map((text) => text.replaceAll('\\', '/'));
  if (!isAbsolute(to)) return path;
  return from.charAt(0).toLowerCase() === to[0].toLowerCase() ? posix.relative(`/${from}`, `/${to}`) : to;
}
