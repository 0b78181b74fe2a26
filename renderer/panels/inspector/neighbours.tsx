import './neighbours.css';
import type { ReactNode } from 'react';
import {
  formatCount,
  formatMeasure,
  type GroupCost,
  type Measure,
  NO_NODE,
  type NodeId,
  ROOT_NODE,
} from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { countingOf } from '../../state/tab.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { Split } from '../../ui/controls/split.tsx';
import { counted, MEASURE_NAMES, SPAN_CAVEATS } from '../../ui/text/names.ts';
import { copyLines, ListAside, NodeButton } from './node-button.tsx';

interface ListProps {
  title: string;
  /** Names the group whose callers or callees these are. */
  about?: string;
  none: string;
  groups: GroupCost[];
  measure: Measure;
  part: 'self' | 'total';
  current?: NodeId;
}

function GroupList({ title, about, none, groups, measure, part, current }: ListProps) {
  const countsCalls = !SPAN_CAVEATS[useSummary().format];
  const lines = groups.map((link) => ({
    link,
    figures: [...(countsCalls ? [`×${formatCount(link.count)}`] : []), formatMeasure(measure, link.value)],
    share: link.value / groups[0].value,
  }));
  const aside = (
    <>
      <span className="neighbours-about clipped" title={about}>
        {about}
      </span>
      <ListAside
        caption={`${MEASURE_NAMES[measure]}, ${part}`}
        name={title.toLowerCase()}
        onCopy={() => copyLines(lines)}
      />
    </>
  );
  return (
    <Section title={title} aside={aside}>
      {lines.length === 0 && <p className="muted">{none}</p>}
      {lines.map((line) => (
        <NodeButton key={line.link.node} {...line} aria-current={line.link.node === current} />
      ))}
    </Section>
  );
}

interface NeighboursProps {
  /** The node to show while nothing is selected. If absent, the heaviest groups are listed and the first is shown. */
  defaultNode?: NodeId;
}

function Neighbours({ defaultNode }: NeighboursProps) {
  const counting = useTab(countingOf);
  const selected = useTab((tab) => tab.place.selected);
  const heaviest = useAnswer('heaviestGroups', defaultNode === undefined ? counting : null);
  const node =
    selected !== NO_NODE && selected !== ROOT_NODE ? selected : (defaultNode ?? heaviest.answer?.[0]?.node ?? NO_NODE);
  const { answer, asked, error } = useAnswer('neighbours', node === NO_NODE ? null : { ...counting, node });
  const shared =
    answer &&
    asked &&
    ({
      about: `of ${answer.group.title} (${counted(answer.group.count, 'span')})`,
      measure: asked.measure,
      part: 'total',
    } as const);
  return (
    <div className="neighbours">
      <h2 className="for-readers">Callers and callees</h2>
      {heaviest.answer && heaviest.asked && (
        <GroupList
          title="Heaviest groups"
          none="No group has a value in this measure."
          groups={heaviest.answer}
          measure={heaviest.asked.measure}
          part="self"
          current={answer?.group.node}
        />
      )}
      {shared && <GroupList title="Callers" none="None: it is at the top level." groups={answer.callers} {...shared} />}
      {shared && <GroupList title="Callees" none="None: it has no children." groups={answer.callees} {...shared} />}
      {error && <Unanswered answer={null} error={error} what="the callers and callees" />}
    </div>
  );
}

/** Puts the callers and callees of the selection's group below a view. */
export function WithNeighbours({ children, ...props }: NeighboursProps & { children: ReactNode }) {
  const size = Math.round(Math.max(84, (innerHeight - 400) * 0.33));
  return (
    <Split name="list of callers" side="bottom" size={size} least={32} pane={<Neighbours {...props} />}>
      {children}
    </Split>
  );
}
