// Shows the spans and the time range behind a figure in the answer.
import {
  type Evidence,
  type Measure,
  NO_NODE,
  type TimeRange,
  type TracedTime,
} from '../../../trace-store/protocol/index.ts';
import { activeTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { askActive } from '../../state/requests.ts';
import { showSpans } from '../../state/show-spans.ts';
import { measureAmong, type Place } from '../../state/tab.ts';
import { around, lengthOf } from '../../ui/canvas/axis.ts';

/** Spans that ran for less than this share of their range were mostly waiting. */
const MOSTLY_WAITING = 0.25;

/** Marks a range, and shows it with some time on each side. */
export const placeAt = (range: TimeRange | null): Partial<Place> =>
  range ? { range: { from: range.from, to: range.to }, clockZoom: around(clockAxis, range, 0.6) } : { range };

/** How much of a measure the heaviest groups among the evidence have. */
async function amountIn({ subject, range }: Evidence, measure: Measure): Promise<number> {
  const only = subject && (await askActive('onlyTransform', { subject, name: '', measure, range }));
  const groups = await askActive('heaviestGroups', { measure, range, transforms: only ? [only.transform] : [] });
  return (groups ?? []).reduce((sum, group) => sum + group.value, 0);
}

/** In the flame graph. Waiting has no width there, so spans that mostly waited, as for a fetch, are shown against time. */
export async function showEvidence(evidence: Evidence, name: string): Promise<void> {
  const tab = activeTab();
  if (!tab) return;
  const { subject, node, range } = evidence;
  const waits =
    subject && node !== null && range && (await amountIn(evidence, 'cpu')) < MOSTLY_WAITING * lengthOf(range);
  if (activeTab()?.id !== tab.id || activeTab()?.place.view !== tab.place.view) return;
  const measure = measureAmong(tab, ['duration', 'cpu']);
  const place = { ...placeAt(range), measure, selected: node ?? NO_NODE } as const;
  await showSpans(waits ? { ...place, view: 'threads' } : { ...place, only: subject && { subject, name } });
}

/** Opens evidence that adds up to `shown`. Time that has a span but no width, as a wait has, is shown against the clock. */
export function showTraced({ evidence: { subject, node, range }, shown: { by } }: TracedTime, name: string): void {
  const place = { ...placeAt(range), selected: node ?? NO_NODE };
  if (by !== 'clock') void showSpans({ ...place, measure: by, only: subject && { subject, name } });
  else void showSpans({ ...place, measure: 'duration', ...(node !== null && { view: 'threads' }) });
}

/** Null if it leads nowhere. */
export const linkTo = (evidence: Evidence, name: string): (() => void) | null =>
  (evidence.subject ?? evidence.node ?? evidence.range) === null ? null : () => showEvidence(evidence, name);
