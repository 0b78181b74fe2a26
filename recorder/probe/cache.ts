// What the bundler finds in its cache on disk. Webpack's cache is labelled with options that include a secret key, so
// only the names of those that differ are reported.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { bytesIn } from '../system.ts';
import { pid, report, safely } from './log.ts';
import { type Foreign, onResult, type Patch, unlessItFails, type Wrapper } from './patches.ts';
import type { CacheFinding, FoundCache } from './words.ts';
import { followedBy } from './work.ts';

type Finding = Pick<FoundCache, 'found'> & Partial<Pick<FoundCache, 'bytes' | 'changedOptions'>>;

const reportCache = (name: string, folder: string, finding: Finding) =>
  report('settings', { pid, cache: { name, folder, bytes: 0, changedOptions: [], ...finding } });

/** Turbopack leaves this file after a crash, and deletes the whole cache when it next finds it. */
const TURBOPACK_DISTRUST_FILE = '__turbo_tasks_invalidated_db';

const isTurbopackCacheOn = ({ experimental }: Foreign): boolean =>
  Boolean(
    experimental?.turbopackFileSystemCacheForBuild ??
      experimental?.turbopackPersistentCachingForBuild ??
      experimental?.turbopackPersistentCaching ??
      experimental?.turbo?.unstablePersistentCaching,
  );

const namesIn = (folder: string): string[] => unlessItFails(() => readdirSync(folder)) ?? [];

/**
 * Each version of Turbopack has a subfolder, under a name that only Turbopack knows. So where there are some already,
 * what tells is whether it makes another. Returns the check to make once it has compiled.
 */
function lookAtTurbopackCache(distDir: string): () => void {
  const folder = join(distDir, 'cache', 'turbopack');
  const before = namesIn(folder);
  const bytes = bytesIn(folder);
  const say = (found: CacheFinding) => reportCache('turbopack', folder, { found, bytes });
  const filled = before.filter((version) => namesIn(join(folder, version)).some((name) => name.endsWith('.sst')));
  if (before.includes(TURBOPACK_DISTRUST_FILE)) say('damaged');
  else if (filled.length === 0) say('nothing');
  else return () => say(namesIn(folder).some((version) => !before.includes(version)) ? 'other version' : 'usable');
  return () => {};
}

let afterTurbopack = () => {};

const buildingWithTurbopack: Wrapper = (turbopackBuild, file) =>
  function (...args) {
    unlessItFails(() => {
      const { config, distDir } = createRequire(file)('../build-context.js').NextBuildContext;
      if (isTurbopackCacheOn(config)) afterTurbopack = lookAtTurbopackCache(distDir);
      else reportCache('turbopack', join(distDir, 'cache', 'turbopack'), { found: 'off' });
    });
    return followedBy(
      () => turbopackBuild.apply(this, args),
      () => afterTurbopack(),
    );
  };

/** Next.js can copy the cache from another Git worktree, just before Turbopack starts. */
const seedingTurbopack = onResult((_, [{ distDir }]) => {
  afterTurbopack = lookAtTurbopackCache(distDir);
});

/** Next.js's folder, its version, and the options that affect compiling. A plugin may add more after them. */
const WEBPACK_CACHE_VERSION = /^([^|]*)\|([^|]*)\|(\{.*\})/s;

function differenceOf(storedVersion: string, wantedVersion: string): Finding {
  const [stored, wanted] = [storedVersion, wantedVersion].map((version) => WEBPACK_CACHE_VERSION.exec(version));
  if (!stored || !wanted) return { found: 'other options' };
  if (stored[2] !== wanted[2]) return { found: 'other version' };
  if (stored[1] !== wanted[1]) return { found: 'other folder' };
  const [old, now] = [stored, wanted].map(([, , , options]) => unlessItFails(() => JSON.parse(options)) ?? {});
  const differs = (name: string) => JSON.stringify(old[name]) !== JSON.stringify(now[name]);
  return { found: 'other options', changedOptions: Object.keys({ ...old, ...now }).filter(differs) };
}

/** `stored` is the cache's index as it was read, or the error of that. `pack` is what webpack went on with. */
function webpackFinding(stored: Foreign, pack: Foreign, wantedVersion: string): Finding {
  if (stored?.code === 'ENOENT') return { found: 'nothing' };
  if (typeof stored?.version !== 'string') return { found: 'damaged' };
  if (stored.version !== wantedVersion) return differenceOf(stored.version, wantedVersion);
  return { found: pack.itemInfo.size > 0 ? 'usable' : 'other build files' };
}

/** Webpack opens its cache again after each time that it has written it, and only the first time counts. */
const openedPacks = new WeakSet<object>();

function watchOpening(strategy: Foreign): (pack: Foreign) => void {
  const { fileSerializer, cacheLocation, version, compiler } = strategy;
  const { deserialize } = fileSerializer;
  const bytes = bytesIn(cacheLocation);
  let stored: unknown;
  const keep = (outcome: unknown) => {
    stored = outcome;
  };
  fileSerializer.deserialize = function (...args: unknown[]) {
    fileSerializer.deserialize = deserialize;
    const reading = deserialize.apply(this, args);
    reading.then(keep, keep);
    return reading;
  };
  return (pack) => {
    const name = compiler.name ?? compiler.options.name ?? basename(cacheLocation);
    reportCache(name, dirname(cacheLocation), { bytes, ...webpackFinding(stored, pack, version) });
    stored = undefined;
  };
}

const openingWebpackCache: Wrapper = (Strategy) => {
  const open = Strategy.prototype._openPack;
  Strategy.prototype._openPack = function () {
    const tell = !openedPacks.has(this) && openedPacks.add(this) && unlessItFails(() => watchOpening(this));
    const opening = open.call(this);
    if (tell) opening.then((pack: Foreign) => unlessItFails(() => tell(pack)));
    return opening;
  };
  return Strategy;
};

const compilingWithWebpack: Wrapper = (runCompiler) =>
  function (...args) {
    safely(() => {
      const { name, cache } = args[0] ?? {};
      // Rspack's cache is `persistent`, and nothing tells whether it is used.
      if (typeof name === 'string' && cache?.type !== 'filesystem' && !process.env.NEXT_RSPACK)
        reportCache(name, '', { found: 'off' });
    });
    return runCompiler.apply(this, args);
  };

export const CACHE_PATCHES: Patch[] = [
  { file: /\/next\/dist\/build\/turbopack-build\/impl\.js$/, wrap: { turbopackBuild: buildingWithTurbopack } },
  { file: /\/next\/dist\/lib\/turbopack-cache-seed\.js$/, wrap: { seedTurbopackCacheIfNeeded: seedingTurbopack } },
  { file: /\/next\/dist\/build\/compiler\.js$/, wrap: { runCompiler: compilingWithWebpack } },
  {
    file: /\/next\/dist\/compiled\/webpack\/bundle5\.js$/,
    wrap: { PackFileCacheStrategy: openingWebpackCache },
    after: { PackFileCacheStrategy: /\.exports=PackFileCacheStrategy\b/ },
  },
];
