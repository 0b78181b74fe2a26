import { formatBytes, growthIn, type MemoryHolder, type MemoryHolders } from '../../../trace-store/protocol/index.ts';
import { SourceCode } from '../../panels/source/source-code.tsx';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { MEMORY_VIEW, memoryState, showMemory } from '../../state/memory-state.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import type { View } from '../view.ts';
import { formatMoment, HOW_EXACT, ONLY_GROWTH } from './holder-words.ts';
import { Holders } from './holders.tsx';

function changeSentence({ all, sampled }: MemoryHolders, start: number): string {
  if (sampled.from === sampled.to) return 'No sample of memory was taken in this range.';
  const growth = growthIn(all);
  return `${all.name} ${growth < 0 ? 'shrank' : 'grew'} by ${formatBytes(Math.abs(growth))} in ${formatRange(sampled, start)}.`;
}

/** The code of the selected function, with the table's own figures. */
function SelectedCode({ all, selected }: { all: MemoryHolder; selected: string[] }) {
  let functions = [all];
  for (const wanted of [all.name, ...selected.slice(0, -1)])
    functions = functions.find(({ name }) => name === wanted)?.children ?? [];
  const place = functions.find(({ name }) => name === selected.at(-1))?.place;
  if (!place) return null;
  const held = new Map<number | null, number>();
  for (const { place: other, bytes } of functions) if (other) held.set(other.line, (held.get(other.line) ?? 0) + bytes);
  return <SourceCode file={place.file} line={place.line} held={held} />;
}

function MemoryView() {
  const { start } = useSummary();
  const range = useTab((tab) => tab.place.range);
  const { at, selected } = useViewState(memoryState);
  const { answer, asked, error } = useAnswer('memoryHolders', { range, at: range ? null : at });
  if (!answer || !asked) return <Unanswered answer={null} error={error} what="who held the memory" />;
  const { all, sampled } = answer;
  const isChange = asked.range !== null;
  const isPeak = !isChange && asked.at === null;
  const moment = formatMoment(sampled.to - start) + (isPeak ? ', the peak' : '');
  return (
    <>
      <div className="bar">
        <output className="holders-lead" aria-label="Memory shown">
          {isChange ? changeSentence(answer, start) : `${all.name}: ${formatBytes(all.bytes)} at ${moment}.`}
        </output>
        <span className="clipped muted" title={HOW_EXACT}>
          {isChange ? ONLY_GROWTH : 'Click the chart for another moment, or drag for what grew.'} {HOW_EXACT}
        </span>
        <span className="spacer" />
        {!isPeak && <Button onClick={() => showMemory({ clockZoom: null })}>Go to the peak</Button>}
      </div>
      <Holders
        all={all}
        isChange={isChange}
        selected={selected}
        onSelect={(path) => memoryState.change({ selected: path })}
      >
        <SelectedCode all={all} selected={selected} />
      </Holders>
    </>
  );
}

export const memoryView: View = {
  id: MEMORY_VIEW,
  label: 'Memory',
  Component: MemoryView,
  available: ({ peakMemory }) => peakMemory !== null,
  state: memoryState,
  without: ['inspector', 'measure'],
};
