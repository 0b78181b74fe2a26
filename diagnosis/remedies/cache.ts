// Ways to get more from the bundler's cache on disk, or to stop paying for it.
import type { Remedy, RemedyStep } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';
import { type Applies, byHand, remedy } from './remedy.ts';

const TURBOPACK_OPTION = 'experimental.turbopackFileSystemCacheForBuild';

/** Before 16.1, only a canary release accepts the option. */
export const canTurbopackCache = (build: Build): boolean => isNextAtLeast(build, 16, 1) !== false;

const inConfig = ({ settings }: Build, how: string): RemedyStep => ({
  kind: 'by hand',
  file: settings.config?.file ?? null,
  how,
});

function stepThatTurnsOn(build: Build): RemedyStep {
  if (build.bundler !== 'turbopack')
    return inConfig(build, 'take out what sets config.cache in its webpack function, or the plugin that does so');
  return canTurbopackCache(build)
    ? { kind: 'set option', option: TURBOPACK_OPTION, value: true }
    : { kind: 'by hand', file: null, how: 'upgrade to Next.js 16.3 or later, which has the cache on by default' };
}

export const turnCacheOn = (build: Build, folder: string): Remedy | null =>
  remedy({
    name: 'turn-cache-on',
    applies: [`${folder} is kept from one build to the next`],
    steps: [stepThatTurnsOn(build)],
  });

export const turnCacheOff = (build: Build, applies: Applies): Remedy | null =>
  remedy({
    name: 'turn-cache-off',
    applies: [applies],
    steps: [
      build.bundler === 'turbopack'
        ? { kind: 'set option', option: TURBOPACK_OPTION, value: false }
        : inConfig(build, 'set config.cache = false in its webpack function'),
    ],
    givesUp: 'every build then compiles everything',
  });

export const keepCache = (folder: string): Remedy =>
  byHand(
    'keep-cache',
    null,
    `keep ${folder} from one build to the next: save and restore it in CI, or mount it as a cache in Docker`,
  );

export const stopDeletingCache = (folder: string): Remedy =>
  byHand('stop-deleting-cache', null, `do not delete ${folder} before building: Next.js clears its old output itself`);

export const fixedActionsKey = (): Remedy | null =>
  remedy({
    name: 'fixed-actions-key',
    applies: ['this happens in every build'],
    steps: [
      {
        kind: 'by hand',
        file: null,
        how: 'make one key with "openssl rand -base64 32", keep it as a secret, and give it to every build as NEXT_SERVER_ACTIONS_ENCRYPTION_KEY',
      },
    ],
    givesUp: 'the key stays the same until you replace it',
  });

/** For what throws a cache away once by design, and is a fault only if it happens each time. */
export const ifEveryBuild = (name: string, how: string): Remedy | null =>
  remedy({ name, applies: ['this happens in every build'], steps: [{ kind: 'by hand', file: null, how }] });
