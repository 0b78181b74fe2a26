import {
  type Neighbours as Answer,
  formatCount,
  formatMeasure,
  type Measure,
  NO_NODE,
  type NodeId,
} from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { measureOf } from '../../state/tab.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { NodeButton } from '../../ui/controls/span-name.tsx';
import { MEASURE_NAMES } from '../../ui/text/names.ts';

function List({
  title,
  none,
  links,
  measure,
}: {
  title: string;
  none: string;
  links: Answer['callers'];
  measure: Measure;
}) {
  return (
    <Section title={title} aside={MEASURE_NAMES[measure]}>
      {links.length === 0 && <p className="muted">{none}</p>}
      {links.map((link) => (
        <NodeButton
          key={link.node}
          link={link}
          figures={[`×${formatCount(link.count)}`, formatMeasure(measure, link.value)]}
          share={link.value / links[0].value}
        />
      ))}
    </Section>
  );
}

/** `ofFirstRow` says that nothing is selected, and the node only stands in. */
export function Neighbours({ node, ofFirstRow }: { node: NodeId; ofFirstRow: boolean }) {
  const { measure, range } = useTab((tab) => ({ measure: measureOf(tab), range: tab.place.range }));
  const { answer, asked, error } = useAnswer('neighbours', node === NO_NODE ? null : { node, measure, range });
  if (node === NO_NODE) return null;
  const whose = ofFirstRow ? ' of the first row' : '';
  return (
    <div className="neighbours">
      {answer && asked && (
        <>
          <List
            title={`Callers${whose}`}
            none="None: it stands at the top level."
            links={answer.callers}
            measure={asked.measure}
          />
          <List
            title={`Callees${whose}`}
            none="None: it has no children."
            links={answer.callees}
            measure={asked.measure}
          />
        </>
      )}
      <Unanswered answer={answer} error={error} what="the callers and callees" />
    </div>
  );
}
