import { useMemo } from 'react';
import { type Difference, NO_MODULE, pairGroups, pairPackages, type Sum } from '../../../trace-store/protocol/index.ts';
import { useApp } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { showView } from '../../state/navigation.ts';
import { showSpans } from '../../state/show-spans.ts';
import type { Tab } from '../../state/tab.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { Split } from '../../ui/controls/split.tsx';
import { ChangeTable } from './change-table.tsx';
import { Curves } from './curves.tsx';
import { DifferentialFlame } from './differential-flame.tsx';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

type ComparisonProps = Record<Side, Tab> & { by: Sum };

function Changes({ by, ...tabs }: ComparisonProps) {
  const was = useAnswer('profile', { by, withTree: true }, tabs.before.id);
  const now = useAnswer('profile', { by, withTree: true }, tabs.after.id);
  const pairings = useMemo(
    () =>
      was.answer &&
      now.answer && { groups: pairGroups(was.answer, now.answer), packages: pairPackages(was.answer, now.answer) },
    [was.answer, now.answer],
  );
  if (!pairings || !was.answer?.tree || !now.answer?.tree) {
    return <Unanswered answer={null} error={was.error ?? now.error} what="the comparison" />;
  }
  const open = (row: Difference, side: Side) => {
    const subject = row.subjects[side];
    if (!subject) return;
    // The spans may be in the other tab, whose Back should then lead to this same comparison.
    useApp.setState({ active: tabs[side].id });
    compareState.change({ pair: { before: tabs.before.id, after: tabs.after.id }, by });
    showView('compare');
    showSpans({ measure: by, range: null, only: { subject, name: row.title } });
  };
  const tables = (
    <div className="change-tables">
      <ChangeTable heading="Group" pairing={pairings.groups} by={by} onOpen={open} />
      {pairings.packages.rows.some(({ title }) => title !== NO_MODULE) && (
        <ChangeTable heading="Package" pairing={pairings.packages} by={by} onOpen={open} />
      )}
    </div>
  );
  return (
    <Split name="tables of changes" side="bottom" size={Math.round(innerHeight * 0.28)} least={76} pane={tables}>
      <DifferentialFlame before={was.answer.tree} after={now.answer.tree} groups={pairings.groups} by={by} />
    </Split>
  );
}

export function Comparison({ before, after, by }: ComparisonProps) {
  // The two answers come one by one, and those for different measures must never meet.
  const changes = <Changes key={by} before={before} after={after} by={by} />;
  if (![before, after].some(({ status }) => status.summary?.samples)) return <div className="fill">{changes}</div>;
  const size = Math.round(Math.min(240, Math.max(116, innerHeight * 0.17)));
  return (
    <Split name="compared curves" side="top" size={size} least={72} pane={<Curves before={before} after={after} />}>
      {changes}
    </Split>
  );
}
