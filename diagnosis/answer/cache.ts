// The verdict on the bundler's cache: whether this build had the use of it, why, and what to do.
import { ACTIONS_KEY_OPTION, type CacheVerdict, formatBytes, type Remedy } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import type { Build, CacheUse } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import {
  canTurbopackCache,
  fixedActionsKey,
  ifEveryBuild,
  keepCache,
  stopDeletingCache,
  turnCacheOff,
  turnCacheOn,
} from '../remedies/cache.ts';
import { adviceOf } from '../words/advice.ts';
import { counted, formatWallTime, listed } from '../words/amounts.ts';

type Finding = Pick<CacheVerdict, 'state' | 'reason'> & { remedies: (Remedy | null)[] };

/** The folder to keep, which has the Server Actions key beside the bundler's own folder. */
const folderToKeep = ({ folder }: CacheUse): string => folder.replace(/\/[^/]+$/, '') || '.next/cache';

function whyOff(build: Build): string {
  if (build.bundler !== 'turbopack') return "next.config, or a plugin in it, turns off webpack's cache on disk.";
  return canTurbopackCache(build)
    ? 'experimental.turbopackFileSystemCacheForBuild is not on, so every build compiles everything.'
    : `Turbopack keeps no cache between builds in Next.js ${build.nextVersion}.`;
}

function forOtherOptions({ changedOptions }: CacheUse): [why: string, ...remedies: (Remedy | null)[]] {
  const options = changedOptions.filter((name) => name !== ACTIONS_KEY_OPTION);
  const isKeyNew = options.length < changedOptions.length;
  const which = options.length > 0 ? listed(options) : 'its options';
  const steady = ifEveryBuild('steady-options', `give ${which} the same value in every build`);
  if (!isKeyNew) return [`${which} changed since the build that wrote it`, steady];
  if (options.length > 0) return [`${which} and the key for Server Actions changed`, steady, fixedActionsKey()];
  return [
    'the key for Server Actions changed. Next.js makes a new one after 14 days or when the stored one is missing, and some versions store none in Docker',
    fixedActionsKey(),
  ];
}

function findingOf(build: Build, cache: CacheUse): Finding {
  const { folder, bytes, bytesBeforeCommand, scripts } = cache;
  const stored = `${formatBytes(bytes || bytesBeforeCommand)} in ${folder}`;
  const discarded = (why: string, ...remedies: (Remedy | null)[]): Finding => ({
    state: 'discarded',
    reason: `The ${stored} went unused, because ${why}.`,
    remedies,
  });
  switch (cache.found) {
    case 'off':
      return { state: 'off', reason: whyOff(build), remedies: [turnCacheOn(build, folderToKeep(cache))] };
    case 'nothing':
      if (bytes === 0 && bytesBeforeCommand > 0)
        return discarded('the command deleted it before compiling', stopDeletingCache(folderToKeep(cache)));
      return {
        state: 'cold',
        reason: `No earlier build had left one in ${folder}.`,
        remedies: [keepCache(folderToKeep(cache))],
      };
    case 'usable':
      if (scripts.compiled <= FITTED.recompiledAll * scripts.read) {
        const again = scripts.compiled > 0 ? `, and compiled ${counted(scripts.compiled, 'file')} again` : '';
        return { state: 'warm', reason: `The build reused the ${stored}${again}.`, remedies: [] };
      }
      return discarded(
        `something that most code depends on has changed, such as the app's path or an option in next.config: ${counted(scripts.compiled, 'file')} had to be compiled again`,
        ifEveryBuild(
          'steady-options',
          'build in the same folder each time, and look in next.config for a value that changes by itself',
        ),
      );
    case 'other version':
      return discarded(
        'another version of Next.js wrote it',
        ifEveryBuild('save-newer-cache', 'have CI save the cache again, under a key that includes the lockfile'),
      );
    case 'other folder':
      return discarded(
        'Next.js was installed at another path when it was written',
        ifEveryBuild('same-folder', 'build in the same folder each time'),
      );
    case 'other options':
      return discarded(...forOtherOptions(cache));
    case 'other build files':
      return discarded(
        'next.config, a loader, or a file that they load has changed',
        ifEveryBuild('steady-build-files', 'find the step that rewrites such a file, and have it write the same text'),
      );
    case 'damaged':
      return discarded(
        'it was damaged, or the build that wrote it crashed',
        ifEveryBuild('replace-cache', `delete ${folder}, and the copy that CI restores`),
      );
  }
}

/** Where everything was compiled, the time of that is the most that a cache can save. */
function withCostOfWriting(build: Build, finding: Finding, { compileUs, writingUs }: CacheUse): Finding {
  const { leastUs, ofBuild } = FITTED.slowCacheWrite;
  if (writingUs < Math.max(leastUs, ofBuild * lengthUs(build.range))) return finding;
  const { state, reason, remedies } = finding;
  const waited = `${reason} The build waited ${formatWallTime(writingUs)} for the cache to be written`;
  if (state === 'warm') {
    const isWorthIt = `compiling without a cache takes less than ${formatWallTime(compileUs + writingUs)}`;
    return { state, reason: `${waited}.`, remedies: [turnCacheOff(build, isWorthIt)] };
  }
  if (writingUs > compileUs) {
    const most = `more than the ${formatWallTime(compileUs)} of compiling that it could save`;
    return { state, reason: `${waited}, which is ${most}.`, remedies: [turnCacheOff(build, true), ...remedies] };
  }
  return {
    state,
    reason: `${waited}, which only pays if the next build uses it.`,
    remedies: [...remedies, turnCacheOff(build, 'no build can reuse it')],
  };
}

export function cacheVerdictOf(build: Build): CacheVerdict | null {
  const { cache } = build;
  if (!cache) return null;
  const { compileUs, writingUs } = cache;
  const { state, reason, ...found } = withCostOfWriting(build, findingOf(build, cache), cache);
  // A first build that compiles in a few seconds needs no advice.
  const isHarmless = state === 'cold' && compileUs + writingUs < FITTED.worthCachingUs;
  const remedies = isHarmless ? [] : found.remedies.filter((remedy) => remedy !== null);
  return {
    state,
    reason,
    compileUs: Math.round(compileUs),
    writingUs: Math.round(writingUs),
    remedies,
    advice: adviceOf(remedies),
  };
}
