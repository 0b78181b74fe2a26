import * as z from 'zod/mini';
import { ViewState } from '../../state/view-state.ts';
import type { Side, Widths } from './merged-tree.ts';

const PARTS = ['packages', 'groups', 'flame', 'curves'] as const;
export type ComparisonPart = (typeof PARTS)[number];

const label = z.string().check(z.maxLength(4096));

export const compareState = new ViewState(
  {
    /** The two tabs, by their labels. Null for this one and its neighbour, in the order in which they were opened. */
    pair: null as Record<Side, string> | null,
    widths: 'both' as Widths,
    /** What a window shows that has room for one part only. */
    part: 'packages' as ComparisonPart,
  },
  {
    pair: z.nullable(z.object({ before: label, after: label })),
    widths: z.enum(['both', 'before', 'after']),
    part: z.enum(PARTS),
  },
);
