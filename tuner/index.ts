// The one way into the tuner, for the command line.
export { PATCH_HEADING } from './edits/patch.ts';
export { scriptsOf } from './edits/steps.ts';
export { Variant } from './edits/variant.ts';
export type { Aim } from './experiments/experiment.ts';
export type { Figures, Tried, TuneResult } from './result.ts';
export { MOST_TURNS } from './trial.ts';
export { CannotBuild, tune } from './tune.ts';
