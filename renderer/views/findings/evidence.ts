// From a figure of the answer to its spans and its time range.
import { type Evidence, NO_NODE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { activeTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { showSpans } from '../../state/show-spans.ts';
import { measureAmong, type Place } from '../../state/tab.ts';
import { around } from '../../ui/canvas/axis.ts';

/** Marks a range, and shows it with some time on each side. */
export const placeAt = (range: TimeRange | null): Partial<Place> =>
  range ? { range: { from: range.from, to: range.to }, clockZoom: around(clockAxis, range, 0.6) } : { range };

export function showEvidence({ subject, node, range }: Evidence, name: string, kind: 'time' | 'memory' = 'time'): void {
  const tab = activeTab();
  if (!tab) return;
  const keepsBytes = kind === 'memory' && tab.status.summary?.measures.includes('persistent');
  const measure = keepsBytes ? 'persistent' : measureAmong(tab, ['duration', 'cpu']);
  void showSpans({ ...placeAt(range), measure, only: subject && { subject, name }, selected: node ?? NO_NODE });
}

/** Null if it leads nowhere. */
export const linkTo = (evidence: Evidence, name: string, kind?: 'time' | 'memory'): (() => void) | null =>
  (evidence.subject ?? evidence.node ?? evidence.range) === null ? null : () => showEvidence(evidence, name, kind);
