import * as z from 'zod/mini';
import { ViewState } from '../../state/view-state.ts';

export const FIRST_ROWS = 200;
export const MOST_ROWS = 2000;

const CLIMB_LISTS = ['groups', 'packages', 'modules'] as const;
const name = z.string().check(z.maxLength(1000));

export const findingsState = new ViewState(
  {
    /** By its title. Null for the answer, or else the first list that has something to say. */
    section: null as string | null,
    /** The search under which that section was chosen. Another search leaves a section that it finds nothing in. */
    chosenInSearch: '',
    limit: FIRST_ROWS,
    /** The package whose modules are listed; empty for all. */
    modulesOf: '',
    climbList: 'groups' as (typeof CLIMB_LISTS)[number],
    /** The row of "Where the time went" that shows its parts. */
    unfoldedShare: null as string | null,
    /** The node of the change that is unfolded. */
    unfolded: null as number | null,
  },
  { section: z.nullable(name), modulesOf: name, climbList: z.enum(CLIMB_LISTS) },
);
