// What a rule is, and what the rules share. docs/explain.md says how to add one.

import { largest } from '../../trace-store/base/lists.ts';
import { type Cause, type CauseKind, formatCount, type PhaseName } from '../../trace-store/protocol/index.ts';
import type { ModuleIndex } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Build } from '../model/read-build.ts';

/** What a suspect's time is called if it is too small to be a cause. */
export const ORDINARY = {
  ownCode: 'your code',
  packages: 'packages',
  loaders: 'loaders and PostCSS',
  config: 'next.config',
  types: 'type checking',
  lint: 'linting',
  routes: 'page data and prerendering',
  tracing: 'file tracing',
  edits: 'compiling after edits',
  idle: 'idle',
} as const;
export type OrdinaryWork = (typeof ORDINARY)[keyof typeof ORDINARY];

export const ORDINARY_IN_PHASE: Partial<Record<PhaseName, OrdinaryWork>> = {
  config: ORDINARY.config,
  'type check': ORDINARY.types,
  'page data': ORDINARY.routes,
  prerender: ORDINARY.routes,
};

export type Description = Pick<Cause, 'edit' | 'summary' | 'advice'> &
  Partial<Pick<Cause, 'chain' | 'routes' | 'memoryBytes'>>;

/** Something that costs time. Whether it costs enough to be a cause is decided later, for all rules alike. */
export interface Suspect extends Pick<Cause, 'kind' | 'culprit' | 'wallUs' | 'basis'> {
  ordinary: OrdinaryWork | null;
  /** Its evidence. No later rule is offered these modules, nor these spans. */
  modules?: ModuleIndex[];
  spans?: Position[];
  endedBuild?: boolean;
  /** Called for causes alone, so it may take a pass over all spans. Null if it can never be a cause. */
  describe: (() => Description) | null;
}

export type Rule = (build: Build) => Suspect[];

export const moduleSuspect = (
  { costs }: Build,
  kind: CauseKind,
  culprit: string,
  modules: ModuleIndex[],
  describe: () => Description,
): Suspect => ({
  kind,
  culprit,
  modules,
  wallUs: costs.wallUsOf(modules),
  basis: 'apportioned',
  ordinary: kind === 'package' ? ORDINARY.packages : ORDINARY.ownCode,
  describe: () => ({ memoryBytes: costs.keptBytesOf(modules), ...describe() }),
});

export const unclaimedSpans = ({ spans, claimedSpans }: Build, ...categories: string[]): Position[] =>
  spans.inCategory(...categories).filter((at) => !claimedSpans.has(at));

/** The deepest folder that holds most of the files; `.` if that is the app's own. */
export function folderOfMost(paths: string[]): string {
  const counts = new Map<string, number>();
  for (const path of paths) {
    for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
      counts.set(path.slice(0, end), (counts.get(path.slice(0, end)) ?? 0) + 1);
    }
  }
  const holders = [...counts.keys()].filter((folder) => (counts.get(folder) as number) > 0.6 * paths.length);
  return largest(holders, ({ length }) => length) ?? '.';
}

export const counted = (count: number, thing: string): string =>
  `${formatCount(count)} ${thing}${count === 1 ? '' : 's'}`;

export const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;

/** Null if the trace does not say which version it is of. */
export function isAtLeast({ nextVersion }: Build, major: number, minor = 0): boolean | null {
  const [, first, second] = /^(\d+)\.(\d+)/.exec(nextVersion ?? '')?.map(Number) ?? [];
  return first === undefined ? null : first > major || (first === major && second >= minor);
}

/** `Edit a.js: do this.`, or `Do this.` without a file. */
export const editing = (file: string | null, advice: string): string =>
  file ? `Edit ${file}: ${advice}` : advice[0].toUpperCase() + advice.slice(1);
