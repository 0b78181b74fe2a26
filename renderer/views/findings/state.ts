import type { FindingsOrder } from '../../../trace-store/protocol/index.ts';
import { ViewState } from '../../state/view-state.ts';

export const FIRST_ROWS = 200;
export const MOST_ROWS = 2000;

export const findingsState = new ViewState({
  /** Null for the first that has something to say. */
  section: null as string | null,
  by: 'cpu' as FindingsOrder,
  limit: FIRST_ROWS,
  /** The package whose modules are listed; empty for all. */
  modulesOf: '',
  climbList: 'groups' as 'groups' | 'packages' | 'modules',
  /** The node of the change that is unfolded. */
  unfolded: null as number | null,
});
