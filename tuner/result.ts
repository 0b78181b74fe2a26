// What `tune` is asked, and what it finds.
import type { Aim } from './experiments/experiment.ts';

export interface TuneOptions {
  command: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** A build that dies for memory is tuned for that, whatever this says. */
  aim: Aim;
  /** Also try what gives something up. */
  allowAll: boolean;
  /** No build is begun that would end after this. */
  budgetMs: number;
  /** The text of a patch to try, in place of our own experiments. */
  patch?: string;
  /** Aborting ends the trials, and keeps what has been proved. */
  signal: AbortSignal;
  onProgress(line: string): void;
  /** Called if anything helped, while the recordings from before and after still exist. */
  keepRecordings?(before: string, after: string | null): void;
  /** The built probe, if it does not lie beside this bundle. */
  probe?: string;
}

/** A saving is null where it was not measured, and negative where the change costs more. */
export interface Savings {
  /** Of a rebuild if that is the aim, and else of a cold build. */
  savedUs: number | null;
  noiseUs: number | null;
  savedColdUs: number | null;
  savedRebuildUs: number | null;
  savedBytes: number | null;
}

/** Each is measured on top of those that were kept before it. */
export interface Tried extends Savings {
  name: string;
  kept: boolean;
  /** Part of a sentence. */
  why: string;
  advice: string;
  givesUp: string | null;
}

export interface Figures {
  coldUs: number;
  rebuildUs: number | null;
  peakBytes: number;
}

export interface TuneResult {
  aim: Aim;
  /** Medians of builds without tracing. Null for a build that dies, or that was never timed. */
  before: Figures | null;
  after: Figures | null;
  /** Of all that was kept, together. */
  total: Savings;
  tried: Tried[];
  /** Null if no change to a file helped. */
  patch: string | null;
  /** The environment variables that the user has to set for the saving, since a patch cannot. */
  variables: string[];
  /** Advice for the causes that remain. */
  byHand: string[];
  /** Parts of a sentence. */
  notChecked: string[];
  /** Why the trials ended early, as part of a sentence. */
  endedEarly: string | null;
}
