// What a rule is. docs/internals/diagnosis.md says how to add one.
import type { Cause, CauseKind, Remedy } from '../../trace-store/protocol/index.ts';
import type { Costs, Parts } from '../costs/costs.ts';
import type { Build, Detail } from '../model/build.ts';

export interface Description
  extends Pick<Cause, 'edit' | 'summary'>,
    Partial<Pick<Cause, 'line' | 'chain' | 'routes' | 'memoryBytes'>> {
  /** The best first. Those that do not apply are null. */
  remedies: (Remedy | null)[];
}

/**
 * Something that costs time, with the parts of the build that would go with it. Rules may claim the same parts:
 * `answer/settle.ts` gives each part to one suspect, and `answer/causes.ts` decides which suspects are causes.
 */
export interface Suspect extends Pick<Cause, 'culprit' | 'basis'>, Partial<Parts> {
  /** It is a cause only from this cost on, since every build has some of it. */
  leastUs?: number;
  /** Its cost, where that is known better than from its parts. */
  wallUs?: number;
  /** A cost that lies within all the others, as that of a slow machine does. */
  slowsAllByUs?: number;
  /** It is a cause whatever it cost. `fatal` also puts it first. */
  harm?: 'fatal' | 'survived';
  /** Called for causes alone, with the parts that the suspect kept. Null if it can never be a cause. */
  describe: ((kept: Parts) => Description) | null;
}

export interface Rule {
  kind: CauseKind;
  /** It runs only on an input that shows all of these. */
  needs: Detail[];
  find(build: Build, costs: Costs): Suspect[];
}
