// What the flame graph and the table say of a holder.
import { formatChange } from '../../../diagnosis/words/index.ts';
import { formatBytes, type MemoryHolder, NOT_ATTRIBUTED, OWN_FILES } from '../../../trace-store/protocol/index.ts';
import { formatClock } from '../../ui/text/clock.ts';

/** The first is the figure by which holders are drawn and ordered. */
export type HolderFigures = { heading: string; text(holder: MemoryHolder): string }[];

export const HELD: HolderFigures = [{ heading: 'Held', text: ({ bytes }) => formatBytes(bytes) }];

export const CHANGED: HolderFigures = [
  { heading: 'Change', text: ({ bytesBefore, bytes }) => formatChange('persistent', bytesBefore, bytes) },
  { heading: 'Before', text: ({ bytesBefore }) => formatBytes(bytesBefore) },
  { heading: 'After', text: ({ bytes }) => formatBytes(bytes) },
];

/** For the holders whose name does not show what they are. */
export function kindOf({ kind, name }: MemoryHolder): string | undefined {
  if (name === NOT_ATTRIBUTED) return 'such as program code and buffers';
  return ['process', 'route', 'package'].includes(kind) && name !== OWN_FILES ? kind : undefined;
}

export const formatMoment = (us: number): string => formatClock(us, 10_000, Math.max(us, 1e6));

export const ONLY_GROWTH = 'What shrank is only in the table.';
export const HOW_EXACT = 'Totals and processes are measured. What is inside a process is estimated.';
