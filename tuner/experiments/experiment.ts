// What an experiment is. Each file beside this one proposes some, from the evidence of a recorded build.
import { adviceOf, type Build } from '../../diagnosis/index.ts';
import type { Explanation, Remedy } from '../../trace-store/index.ts';
import { type App, withSteps } from '../edits/steps.ts';
import type { Variant } from '../edits/variant.ts';

/** A build from nothing, a build after a small edit with the cache kept, or the peak memory of the first. */
export type Aim = 'cold' | 'rebuild' | 'memory';

export interface Evidence {
  aim: Aim;
  command: string[];
  /** With the changes that have been kept so far. */
  app: App;
  /** Both of a build from nothing. */
  build: Build;
  explanation: Explanation;
  /** Of a rebuild, if that is the aim. */
  rebuild: Explanation | null;
}

export interface Experiment {
  /** It is tried once under this name. */
  name: string;
  /** The change in whole sentences, also for someone who has to make it by hand. */
  advice: string;
  /** The share of the build's time or memory that it may save, 0 to 1. The most promising is tried first. */
  promise: number;
  /** What the app loses that a trial cannot see. It is then tried only if the user allows that. */
  givesUp: string | null;
  /** What must be so, beyond what a trial can see. */
  onlyIf?: string | null;
  /** It may change how styles are written, so those can only be compared roughly. */
  rewritesStyles?: boolean;
  /** Throws `CannotEdit`. */
  edit(app: App): Variant;
}

export type Proposer = (evidence: Evidence) => Experiment[];

export const experimentOf = (remedy: Remedy, promise: number, name = remedy.name): Experiment => ({
  name,
  advice: adviceOf([{ ...remedy, onlyIf: null, givesUp: null }]),
  promise,
  givesUp: remedy.givesUp,
  onlyIf: remedy.onlyIf,
  edit: (app) => withSteps(app, remedy.steps),
});
