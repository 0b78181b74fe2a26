// Questions about the sampled call stacks.
import { largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import {
  BUNDLED_CODE,
  type CodeOrigin,
  type CodePlace,
  type CodeTime,
  type CodeWait,
} from '../../trace-store/protocol/index.ts';
import type { Build } from './build.ts';
import { isFrameworkPackage } from './framework.ts';

/** Time that one piece of code ran, or that was spent waiting for something which it had asked for. */
export type CodeUse = (CodeTime | CodeWait) & {
  /** The package whose callbacks these are, where they are charged to the line that set it to work. */
  callbacksOf?: string;
};

export const isWait = (use: CodeUse): use is CodeWait => 'waitingUs' in use;

export const usedUs = (use: CodeUse): number =>
  isWait(use) ? use.waitingUs : use.runningUs + use.collectingUs + use.blockedUs;

export const codeUsesOf = ({ code }: Build): CodeUse[] => [...code.times, ...code.waits];

export const routeOfUse = ({ work }: Pick<CodeUse, 'work'>): string | null =>
  work && ['page-data', 'static-params', 'prerender'].includes(work.category) ? work.name : null;

/** The user's file, or else the package, whose code it is. Null for the framework's and Node's own. */
export function ownerOf({ own, library }: CodeOrigin): string | null {
  if (own) return own.file;
  return library === null || library === BUNDLED_CODE || library.startsWith('node:') || isFrameworkPackage(library)
    ? null
    : library;
}

export interface HotCode {
  /** As `ownerOf` gives it. */
  owner: string;
  /** All of the owner's. */
  uses: CodeUse[];
  us: number;
  /** The owner's function that has most of that. Null for a package. */
  place: CodePlace | null;
  /** The largest single use at that place. */
  heaviest: CodeUse;
}

/** The owner that has most of the time, if that is `leastUs` or more. */
export function hottestOf(uses: CodeUse[], leastUs = 0, usOf = usedUs): HotCode | null {
  const owned = uses.filter((use) => ownerOf(use) !== null);
  const byOwner = largestGroup(owned, ownerOf, usOf);
  if (!byOwner?.key || byOwner.amount < leastUs) return null;
  const atPlace = largestGroup(byOwner.items, ({ own }) => own?.line, usOf)?.items ?? [];
  const [heaviest] = largestGroup(atPlace, (use) => `${isWait(use)} ${use.library}`, usOf)?.items ?? [];
  return { owner: byOwner.key, uses: byOwner.items, us: sumOf(byOwner.items, usOf), place: heaviest.own, heaviest };
}
