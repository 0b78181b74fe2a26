import * as z from 'zod/mini';
import { ViewState } from '../../state/view-state.ts';
import type { TrackChoices } from './layout.ts';

interface ThreadsState extends TrackChoices {
  /** Null to list the serial periods if the tracks leave room. */
  listsPeriods: boolean | null;
}

const keys = z.array(z.string().check(z.maxLength(200))).check(z.maxLength(1000));

export const threadsState = new ViewState<ThreadsState>(
  { all: null, opened: [], folded: [], pinned: [], hidesIdle: null, listsPeriods: null },
  {
    all: z.nullable(z.enum(['open', 'folded'])),
    opened: keys,
    folded: keys,
    pinned: keys,
    hidesIdle: z.nullable(z.boolean()),
    listsPeriods: z.nullable(z.boolean()),
  },
);

const withOrWithout = (list: string[], key: string, isIn: boolean): string[] => [
  ...list.filter((other) => other !== key),
  ...(isIn ? [key] : []),
];

/** Of a track or a group. */
export function setOpen(key: string, isOpen: boolean): void {
  const { opened, folded } = threadsState.current();
  threadsState.change({ opened: withOrWithout(opened, key, isOpen), folded: withOrWithout(folded, key, !isOpen) });
}

export const setAll = (all: 'open' | 'folded'): void => threadsState.change({ all, opened: [], folded: [] });

export function togglePin(key: string): void {
  const { pinned } = threadsState.current();
  threadsState.change({ pinned: withOrWithout(pinned, key, !pinned.includes(key)) });
}
