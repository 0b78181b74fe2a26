// What a remedy is. Each file beside this one holds a function from a build to a remedy, or to null where that remedy
// would do harm, would not help, or is in place already.
import type { NextConfigSettings, Remedy, RemedyStep } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';

/** True or false where the build tells. Otherwise the condition, in words that follow "if". */
export type Applies = boolean | string;

interface RemedyParts {
  name: string;
  /** All of them must hold. */
  applies?: Applies[];
  steps: RemedyStep[];
  givesUp?: string | null;
}

export function remedy({ name, applies = [], steps, givesUp = null }: RemedyParts): Remedy | null {
  if (applies.includes(false)) return null;
  const conditions = applies.filter((condition) => typeof condition === 'string');
  return { name, steps, onlyIf: conditions.join(', and ') || null, givesUp };
}

/** A change to the user's own code, which is always safe to suggest. */
export const byHand = (name: string, file: string | null, how: string): Remedy => ({
  name,
  steps: [{ kind: 'by hand', file, how }],
  onlyIf: null,
  givesUp: null,
});

/** `condition` says the same as `test`, for a trace that does not have the config. */
export const ifConfig = (
  { settings }: Build,
  test: (config: NextConfigSettings) => boolean,
  condition: string,
): Applies => (settings.config ? test(settings.config) : condition);

export const ifNextAtLeast = (build: Build, major: number, minor = 0): Applies =>
  isNextAtLeast(build, major, minor) ?? `you use Next.js ${major}${minor ? `.${minor}` : ''} or later`;

/** Whether a program can carry it out. */
export const isExact = ({ steps }: Remedy): boolean =>
  steps.every(({ kind }) => kind !== 'by hand' && kind !== 'run apart');
