import type { Sum } from '../../../trace-store/protocol/index.ts';
import { ViewState } from '../../state/view-state.ts';
import type { Widths } from './merged-tree.ts';

export const compareState = new ViewState({
  /** The two tabs. Null for this one and its neighbour, in the order in which they were opened. */
  pair: null as { before: number; after: number } | null,
  by: 'cpu' as Sum,
  widths: 'both' as Widths,
});
