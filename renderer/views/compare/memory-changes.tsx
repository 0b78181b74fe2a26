// Who holds more or less memory in one build than in the other.
import { useMemo, useState } from 'react';
import { formatBytes, holderChanges, type MemoryHolders } from '../../../trace-store/protocol/index.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { type Tab, wholeClock } from '../../state/tab.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { formatMoment, HOW_EXACT, ONLY_GROWTH } from '../memory/holder-words.ts';
import { Holders } from '../memory/holders.tsx';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

const heldIn = ({ all, sampled }: MemoryHolders, tab: Tab): string =>
  `${formatBytes(all.bytes)} at ${formatMoment(sampled.to - wholeClock(tab).from)}`;

export function MemoryChanges({ before, after }: Record<Side, Tab>) {
  const { memoryAtUs } = useViewState(compareState);
  const momentIn = (tab: Tab) => ({ range: null, at: memoryAtUs === null ? null : wholeClock(tab).from + memoryAtUs });
  const { answer: was, error: earlierError } = useAnswer('memoryHolders', momentIn(before), before.id);
  const { answer: now, error } = useAnswer('memoryHolders', momentIn(after), after.id);
  const all = useMemo(() => was && now && holderChanges(was.all, now.all), [was, now]);
  const [selected, select] = useState<string[]>([]);
  if (!was || !now || !all)
    return <Unanswered answer={null} error={earlierError ?? error} what="who held the memory" />;
  if (was.all.name !== now.all.name) {
    return (
      <p className="no-changes muted">
        These traces measure different memory: “{was.all.name}” and “{now.all.name}”. Record both builds in the same
        way.
      </p>
    );
  }
  return (
    <>
      <div className="bar">
        <output className="holders-lead" aria-label="Memory shown">
          {memoryAtUs === null ? 'Peaks: ' : ''}
          {heldIn(was, before)} → {heldIn(now, after)}
        </output>
        <span className="clipped muted">
          {ONLY_GROWTH} Click the chart for another moment. {HOW_EXACT}
        </span>
        <span className="spacer" />
        {memoryAtUs !== null && (
          <Button onClick={() => compareState.change({ memoryAtUs: null })}>Go to the peaks</Button>
        )}
      </div>
      <Holders all={all} isChange selected={selected} onSelect={select} />
    </>
  );
}
