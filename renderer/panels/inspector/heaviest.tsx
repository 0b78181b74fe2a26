import {
  formatCount,
  formatMeasure,
  type InspectRequest,
  type NodeDetails,
} from '../../../trace-store/protocol/index.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { MEASURE_NAMES } from '../../ui/text/names.ts';
import { copyLines, ListAside, NodeButton } from './node-button.tsx';

export const HEAVIEST_AT_FIRST = 5;
const GROWTH = 5;
/** The longest this list can grow. The search's own list has no limit. */
const MOST_LISTED = HEAVIEST_AT_FIRST * GROWTH ** 4;

export function Heaviest({
  details,
  asked,
  onMore,
}: {
  details: NodeDetails;
  asked: InspectRequest;
  onMore(count: number): void;
}) {
  const { heaviest, kind, count, matching } = details;
  const { measure, heaviest: limit = 0 } = asked;
  const lines = heaviest.map((link) => ({
    link,
    figures: [formatMeasure(measure, link.value)],
    share: link.value / heaviest[0].value,
  }));
  const title = matching > 0 ? 'Heaviest matches' : 'Heaviest members';
  const rest = (matching || count) - heaviest.length;
  const more = Math.min(rest, limit * (GROWTH - 1));
  const caption = `${MEASURE_NAMES[measure]}, ${kind === 'bottom-up' ? 'self' : 'total'}`;
  return (
    <Section
      title={title}
      aside={<ListAside caption={caption} name={title.toLowerCase()} onCopy={() => copyLines(lines)} />}
    >
      {lines.map((line) => (
        <NodeButton key={line.link.node} {...line} pathOnly />
      ))}
      {heaviest.length === limit && more > 0 && limit < MOST_LISTED && (
        <button type="button" className="line-button muted" onClick={() => onMore(limit * GROWTH)}>
          {formatCount(more)} more{more < rest && ` of ${formatCount(rest)}`}…
        </button>
      )}
    </Section>
  );
}
