// All that is worked out about a build before it is put into words.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { Evidence, TimeRange } from '../../trace-store/protocol/index.ts';
import { type Costs, costsOf } from '../costs/costs.ts';
import type { Build } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import { RULES } from '../rules/list.ts';
import { type SettledSuspect, settledSuspects } from './settle.ts';

export interface Inquiry {
  build: Build;
  costs: Costs;
  suspects: SettledSuspect[];
  /** The wall-clock time, less that in which a dev server idled. */
  activeUs: number;
}

export function inquiryInto(build: Build, rules = RULES): Inquiry {
  const costs = costsOf(build);
  const suspects = settledSuspects(build, costs, rules);
  const activeUs = Math.min(
    lengthUs(build.range),
    Math.max(
      build.activeUs,
      sumOf(suspects, ({ wallUs }) => wallUs),
    ),
  );
  return { build, costs, suspects, activeUs };
}

export const during = (range: TimeRange | null): Evidence => ({ subject: null, node: null, range });
