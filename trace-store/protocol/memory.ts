// Who held the memory that the memory chart shows.
import { groupedBy } from '../base/lists.ts';
import type { TimeRange } from './measures.ts';
import type { CodePlace } from './recorded-code.ts';

/** The holder that stands for a package, for modules that belong to none. */
export const OWN_FILES = "the project's own files";

/** What is left of a process, or of the whole, once all that is known to hold memory is taken off. */
export const NOT_ATTRIBUTED = 'Not attributed';

export interface HolderName {
  /** `work` is spans that name no file. `rest` is what could not be attributed, or is too small to list. */
  kind: 'all' | 'process' | 'route' | 'package' | 'file' | 'function' | 'work' | 'rest';
  /** No two children of a holder share one. A process goes by its role, as in the chart's legend. */
  name: string;
  /** Of a function in the user's own code. */
  place?: CodePlace;
}

export interface MemoryHolder extends HolderName {
  /** The sum of its children's, if it has any. */
  bytes: number;
  /** The same at the start of a range, or in the earlier of two builds. 0 for a single moment. */
  bytesBefore: number;
  /** Those that grew most come first. */
  children: MemoryHolder[];
}

export interface MemoryHolders {
  /** The times of the two samples. Without a range they are the same. */
  sampled: TimeRange;
  /** Its bytes are the chart's. Its children are processes in a recording, and otherwise what the one process held. */
  all: MemoryHolder;
}

export interface MemoryRequests {
  /**
   * What grew in the range; without one, who held the memory `at` a time, or else at its peak. Each time stands for the
   * last sample up to it. Null if the trace has no samples of memory.
   */
  memoryHolders(params: { range: TimeRange | null; at: number | null }): MemoryHolders | null;
}

export const growthIn = ({ bytes, bytesBefore }: MemoryHolder): number => bytes - bytesBefore;

/** Matches the holders of two moments by name. One of the two may be missing. */
export function holderChanges(before: MemoryHolder | undefined, after: MemoryHolder | undefined): MemoryHolder {
  const [earlier, later] = [before, after].map((side) => groupedBy(side?.children ?? [], ({ name }) => name));
  const names = new Set([...later.keys(), ...earlier.keys()]);
  return {
    ...((after ?? before) as MemoryHolder),
    bytes: after?.bytes ?? 0,
    bytesBefore: before?.bytes ?? 0,
    children: Array.from(names, (name) => holderChanges(earlier.get(name)?.[0], later.get(name)?.[0])).sort(
      (a, b) => growthIn(b) - growthIn(a),
    ),
  };
}
