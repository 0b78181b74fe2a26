// Two traces live in two workers, so each gives a small profile, and whoever holds both compares them.
import type { Subject } from './ids.ts';
import type { Sum } from './measures.ts';
import type { NodeName } from './names.ts';

export interface ProfileRequest {
  /** CPU time if absent, or allocations in a trace without times. */
  by?: Sum;
  withTree: boolean;
}

/** A self value. The category is empty for a package. */
export interface ProfileRow extends NodeName {
  value: number;
  /** Null in the row that stands for all that did not fit. */
  subject: Subject | null;
}

/** The aggregated tree. Node 0 is the whole trace, and a parent's number is below its children's. */
export interface ProfileTree {
  parent: Int32Array;
  /** Indexes into the profile's groups. */
  group: Int32Array;
  total: Float64Array;
  /** Nodes with no more than this were left out. */
  floor: number;
}

export interface Profile {
  format: string;
  by: Sum;
  total: number;
  /** Each list adds up to the total. */
  groups: ProfileRow[];
  packages: ProfileRow[];
  tree: ProfileTree | null;
}

export interface CompareRequests {
  profile(params: ProfileRequest): Profile;
}
