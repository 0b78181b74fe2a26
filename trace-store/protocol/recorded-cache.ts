// What the bundler of a recorded build found in its cache on disk.

/**
 * - `off`: the bundler keeps no cache on disk.
 * - `nothing`: it looked, and no cache was there.
 * - `usable`: it opened the cache.
 * - `other version`, `other folder`, `other options`: the cache is of another version of Next.js, of one that was
 *   installed elsewhere, or of a build with other options.
 * - `other build files`: next.config, a loader or a file that they load has changed.
 * - `damaged`: it could not be read, or Turbopack had marked it as not to be trusted.
 */
export const CACHE_FINDINGS = [
  'off',
  'nothing',
  'usable',
  'other version',
  'other folder',
  'other options',
  'other build files',
  'damaged',
] as const;
export type CacheFinding = (typeof CACHE_FINDINGS)[number];

/** Turbopack has one cache. Webpack has one for each of its compilers. */
export interface FoundCache {
  /** `turbopack`, or the compiler's name: `client`, `server` or `edge-server`. */
  name: string;
  /** Where the bundler's caches lie, such as `.next/cache/webpack`. Empty if webpack's is off. */
  folder: string;
  found: CacheFinding;
  /** Its size when the bundler looked. */
  bytes: number;
  /** The size of all of `folder` before the command started, and so before any script could delete it. */
  bytesBeforeCommand: number;
  /** For `other options`: their names, as Next.js has them in the cache's version. Their values are never recorded. */
  changedOptions: string[];
}

/** Among `changedOptions`, the key that encrypts Server Actions. */
export const ACTIONS_KEY_OPTION = 'serverReferenceHashSalt';
