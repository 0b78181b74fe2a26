// What the Memory view shows. It is kept here, since the charts and the findings lead to that view.
import * as z from 'zod/mini';
import type { Rise, TimeRange } from '../../trace-store/protocol/index.ts';
import { rearrange } from './navigation.ts';
import type { Place } from './tab.ts';
import { ViewState } from './view-state.ts';

export const MEMORY_VIEW = 'memory';

export const memoryState = new ViewState(
  {
    /** The moment that is shown while no range is marked. Null for the peak. */
    at: null as number | null,
    /** The names that lead to the selected holder. */
    selected: [] as string[],
  },
  { at: z.nullable(z.number()) },
);

/** A range excludes its end, so it reaches just past the rise's last sample. */
export const rangeOfRise = ({ from, to }: Rise): TimeRange => ({ from, to: to + 1 });

/** Shows what grew in the place's range or, if it has none, who held the memory `at` a moment. */
export function showMemory(
  place: Partial<Place>,
  { at = null, selected = [] }: Partial<typeof memoryState.initial> = {},
): void {
  memoryState.change({ at, selected });
  rearrange({ range: null, ...place, view: MEMORY_VIEW });
}
