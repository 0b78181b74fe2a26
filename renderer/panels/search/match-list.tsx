import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useRef, useState } from 'react';
import {
  formatMeasure,
  hasText,
  hasThreshold,
  type MatchListAnswer,
  type Measure,
  NO_NODE,
  ROOT_NODE,
  sumBehind,
  type TreeView,
} from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { rearrange, setRange } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { treeViewOf } from '../../state/tab.ts';
import { counted, formatShare, formatValue, MEASURE_NAMES } from '../../ui/text/names.ts';
import { copyLines, ListAside, MOST_COPIED, NodeButton } from '../inspector/node-button.tsx';

const ROW_HEIGHT = 24;
/** Rows are asked for in blocks, so that scrolling seldom needs a new answer. */
const BLOCK = 50;
/** A browser cannot scroll through many more. */
const MOST_LISTED = 500_000;

const lineOf = (link: MatchListAnswer['rows'][number], measure: Measure) => ({
  link,
  figures: [formatMeasure(measure, link.value)],
});

async function copyMatches(view: TreeView): Promise<void> {
  const all = await askActive('matchList', { view, selected: NO_NODE, offset: 0, limit: MOST_COPIED });
  if (all)
    copyLines(
      all.rows.map((row) => lineOf(row, view.measure)),
      all.count,
    );
}

const Outside = ({ count, what, onClear }: { count: number; what: string; onClear(): void }) =>
  count > 0 && (
    <button type="button" className="match-outside" title={`Clear the ${what}`} onClick={onClear}>
      Show {counted(count, 'match', 'matches')} outside the {what}
    </button>
  );

function Matches({ view }: { view: TreeView }) {
  const selected = useTab((tab) => tab.place.selected);
  const scroller = useRef<HTMLDivElement>(null);
  const [count, setCount] = useState(0);
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
  });
  const items = virtualizer.getVirtualItems();
  const offset = Math.max(0, Math.floor((items[0]?.index ?? 0) / BLOCK) - 1) * BLOCK;
  const { answer, asked } = useAnswer('matchList', { view, selected, offset, limit: 4 * BLOCK });
  const { answer: totals } = useAnswer('search', { view });
  // One more line, a heading, stands before the matches that are not by name.
  const heading = answer?.indirectCount ? answer.count - answer.indirectCount : Number.POSITIVE_INFINITY;
  const lines = Math.min((answer?.count ?? 0) + Number(Number.isFinite(heading)), MOST_LISTED);
  if (answer && lines !== count) setCount(lines);

  // biome-ignore lint/correctness/useExhaustiveDependencies: another search starts at its top
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [view.search]);
  const selectedIndex = answer?.selectedIndex ?? -1;
  const selectedLine = selectedIndex + Number(selectedIndex >= heading);
  useEffect(() => {
    if (selectedLine >= 0) virtualizer.scrollToIndex(selectedLine);
  }, [selectedLine, virtualizer]);

  const together = totals?.spans
    ? `${formatValue(sumBehind(view.measure), totals.value)} · ${formatShare(totals.share)}`
    : '';
  return (
    <section className="match-list section" aria-label="Matching spans">
      <header>
        <h2>Matches</h2>
        <span className="match-sum clipped" title="The matches and their children, each counted once">
          {together}
        </span>
        {count > 0 && (
          <ListAside
            caption={`${MEASURE_NAMES[view.measure]}, total`}
            name="matches"
            onCopy={() => void copyMatches(view)}
          />
        )}
      </header>
      {totals?.fault && (
        <p className="match-fault" role="alert">
          {totals.fault}
        </p>
      )}
      {totals?.spans === 0 && !totals.fault && (
        <p className="muted">
          No span here has that in its name or arguments
          {view.search && hasThreshold(view.search) && ' and passes the filters'}.
        </p>
      )}
      <Outside count={answer?.outside.focus ?? 0} what="focus" onClear={() => rearrange({ focus: ROOT_NODE })} />
      <Outside count={answer?.outside.range ?? 0} what="time range" onClear={() => setRange(null)} />
      <div className="match-rows" ref={scroller}>
        <div style={{ height: virtualizer.getTotalSize(), paddingTop: items[0]?.start }}>
          {items.map(({ index }) => {
            if (index === heading)
              return (
                <p key={index} className="match-heading muted">
                  Only in their arguments
                </p>
              );
            const row = answer?.rows[index - Number(index > heading) - (asked?.offset ?? 0)];
            if (!row || !asked) return <div key={index} className="line-button" />;
            return (
              <NodeButton
                key={index}
                {...lineOf(row, asked.view.measure)}
                share={row.value / answer.firstValue}
                aria-current={index === selectedLine}
              />
            );
          })}
        </div>
      </div>
    </section>
  );
}

/** The spans that the search's text finds, heaviest first. */
export function MatchList() {
  const view = useTab(treeViewOf);
  return view.search && hasText(view.search) ? <Matches view={view} /> : null;
}
