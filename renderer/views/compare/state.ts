import * as z from 'zod/mini';
import { WHOLE_WIDTH } from '../../state/tab.ts';
import type { TraceName } from '../../state/trace-name.ts';
import { ViewState } from '../../state/view-state.ts';
import type { Side, Widths } from './merged-tree.ts';

const PARTS = ['packages', 'groups', 'flame', 'curves', 'holders'] as const;
export type ComparisonPart = (typeof PARTS)[number];

const text = z.string().check(z.maxLength(4096));
const traceName = z.object({ name: text, fingerprint: z.nullable(text) });
const fraction = z.number().check(z.gte(0), z.lte(1));

export const compareState = new ViewState(
  {
    /** Null until two traces have been compared. */
    pair: null as Record<Side, TraceName> | null,
    /** The visible part of the flame graph. */
    zoom: WHOLE_WIDTH,
    widths: 'both' as Widths,
    /** What a window shows that has room for one part only. */
    part: 'packages' as ComparisonPart,
    /** The time since each trace's start at which their memory is compared. Null for each one's peak. */
    memoryAtUs: null as number | null,
  },
  {
    pair: z.nullable(z.object({ before: traceName, after: traceName })),
    zoom: z.object({ from: fraction, to: fraction }).check(z.refine(({ from, to }) => from < to)),
    widths: z.enum(['both', 'before', 'after']),
    part: z.enum(PARTS),
    memoryAtUs: z.nullable(z.number()),
  },
);
