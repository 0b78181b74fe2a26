import { cache } from './cache.ts';
import type { Evidence, Experiment, Proposer } from './experiment.ts';
import { fromCauses } from './from-causes.ts';
import { memory } from './memory.ts';
import { turbopack } from './turbopack.ts';
import { workspaceRoot } from './workspace-root.ts';

const PROPOSERS: Proposer[] = [cache, fromCauses, memory, turbopack, workspaceRoot];

/** The most promising first, and each name once. */
export const experimentsFor = (evidence: Evidence): Experiment[] =>
  PROPOSERS.flatMap((propose) => propose(evidence))
    .sort((a, b) => b.promise - a.promise)
    .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index);
