import * as z from 'zod/mini';
import { ViewState } from '../../state/view-state.ts';
import type { Widths } from './merged-tree.ts';

const PARTS = ['packages', 'groups', 'flame', 'curves'] as const;
export type ComparisonPart = (typeof PARTS)[number];

export const compareState = new ViewState(
  {
    /** The two tabs. Null for this one and its neighbour, in the order in which they were opened. */
    pair: null as { before: number; after: number } | null,
    widths: 'both' as Widths,
    /** What a window shows that has room for one part only. */
    part: 'packages' as ComparisonPart,
  },
  { widths: z.enum(['both', 'before', 'after']), part: z.enum(PARTS) },
);
