import { type ReactNode, useMemo, useRef } from 'react';
import { type Difference, pairGroups, pairPackages } from '../../../diagnosis/words/index.ts';
import { NO_MODULE, type Sum } from '../../../trace-store/protocol/index.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { showSpans } from '../../state/show-spans.ts';
import { useViewState } from '../../state/view-state.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { Split } from '../../ui/controls/split.tsx';
import { ChangeTable } from './change-table.tsx';
import { Curves } from './curves.tsx';
import { DifferentialFlame } from './differential-flame.tsx';
import { Lead } from './lead.tsx';
import { MemoryChanges } from './memory-changes.tsx';
import type { Side } from './merged-tree.ts';
import { type ComparisonPart, compareState } from './state.ts';
import { goToSide, type TabPair } from './tab-pair.ts';

type ComparisonProps = TabPair & { by: Sum };
/** A part that the two traces have nothing for is absent. */
type Parts = Partial<Record<ComparisonPart, ReactNode>>;

const PART_NAMES: Record<ComparisonPart, string> = {
  packages: 'Packages',
  groups: 'Groups',
  flame: 'Flame graph',
  curves: 'Memory and pressure',
  holders: 'Who held the memory',
};

/** With less height, the parts would each have a few rows. */
const LEAST_STACKED_PIXELS = 640;
/** Room for the lead and for most of a build's flame graph; on a tall screen the tables get the rest. */
const FLAME_PIXELS = 640;

function useParts({ by, ...tabs }: ComparisonProps): Parts {
  const was = useAnswer('profile', { by, withTree: true }, tabs.before.id);
  const now = useAnswer('profile', { by, withTree: true }, tabs.after.id);
  // The two answers arrive separately, so make sure that both are for the same measure.
  const [before, after] = [was.answer, now.answer].map((profile) => (profile?.by === by ? profile : null));
  const pairings = useMemo(
    () => before && after && { groups: pairGroups(before, after), packages: pairPackages(before, after) },
    [before, after],
  );
  const hasSamples = [tabs.before, tabs.after].some(({ status }) => status.summary?.samples);
  const curves = hasSamples ? <Curves {...tabs} /> : undefined;
  const haveMemory = [tabs.before, tabs.after].every(({ status }) => status.summary?.peakMemory != null);
  const holders = haveMemory ? <MemoryChanges {...tabs} /> : undefined;
  if (!pairings || !before?.tree || !after?.tree) {
    const waiting = <Unanswered answer={null} error={was.error ?? now.error} what="the comparison" />;
    return { curves, holders, flame: waiting, groups: waiting, packages: waiting };
  }
  const open = (row: Difference, side: Side) => {
    const subject = row.subjects[side];
    if (!subject) return;
    goToSide(tabs, side);
    showSpans({ measure: by, range: null, only: { subject, name: row.title } });
  };
  const hasPackages = pairings.packages.rows.some(({ title }) => title !== NO_MODULE);
  return {
    curves,
    holders,
    flame: <DifferentialFlame before={before.tree} after={after.tree} groups={pairings.groups} by={by} />,
    groups: <ChangeTable heading="Group" pairing={pairings.groups} by={by} onOpen={open} />,
    packages: hasPackages && <ChangeTable heading="Package" pairing={pairings.packages} by={by} onOpen={open} />,
  };
}

function OneByOne({ parts }: { parts: Parts }) {
  const { part: chosen } = useViewState(compareState);
  const offered = (Object.keys(PART_NAMES) as ComparisonPart[]).filter((part) => parts[part]);
  const shown = offered.includes(chosen) ? chosen : offered[0];
  return (
    <>
      <nav className="bar" aria-label="Parts of the comparison">
        {offered.map((part) => (
          <Button key={part} aria-pressed={part === shown} onClick={() => compareState.change({ part })}>
            {PART_NAMES[part]}
          </Button>
        ))}
      </nav>
      <div className="fill" key={shown}>
        {parts[shown]}
      </div>
    </>
  );
}

function Stacked({ parts: { curves, holders, flame, groups, packages }, height }: { parts: Parts; height: number }) {
  const showsHolders = useViewState(compareState).part === 'holders' && !!holders;
  const curvesSize = curves ? Math.round(Math.min(320, Math.max(116, height * 0.17))) : 0;
  const tablesSize = Math.round(Math.max(height * 0.32, height - curvesSize - FLAME_PIXELS));
  const tables = (
    <div className="change-tables">
      {packages}
      {groups}
    </div>
  );
  const changes = (
    <Split name="tables of changes" side="bottom" size={tablesSize} least={76} pane={tables}>
      {flame}
    </Split>
  );
  if (!curves) return changes;
  return (
    <Split name="compared curves" side="top" size={curvesSize} least={72} pane={curves}>
      {holders && (
        <nav className="bar" aria-label="Parts of the comparison">
          <Button aria-pressed={!showsHolders} onClick={() => compareState.change({ part: 'packages' })}>
            Packages and groups
          </Button>
          <Button aria-pressed={showsHolders} onClick={() => compareState.change({ part: 'holders' })}>
            {PART_NAMES.holders}
          </Button>
        </nav>
      )}
      {showsHolders ? holders : changes}
    </Split>
  );
}

export function Comparison(props: ComparisonProps) {
  const element = useRef<HTMLDivElement>(null);
  const { height } = useSize(element);
  const parts = useParts(props);
  return (
    <div className="fill" ref={element}>
      <Lead before={props.before} after={props.after} />
      {height >= LEAST_STACKED_PIXELS ? <Stacked parts={parts} height={height} /> : <OneByOne parts={parts} />}
    </div>
  );
}
