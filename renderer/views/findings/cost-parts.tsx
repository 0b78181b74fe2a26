// The parts of a cost. A figure is a link only if what it opens adds up to it.
import { formatWallTime } from '../../../diagnosis/words/index.ts';
import type { CostPart, TracedTime } from '../../../trace-store/protocol/index.ts';
import { showTraced } from './evidence.ts';

export function Figure({ text, show }: { text: string; show: (() => void) | null }) {
  if (!show) return <span>{text}</span>;
  return (
    <button type="button" className="figure-link" title="Show what adds up to it" onClick={show}>
      {text}
    </button>
  );
}

/** Null if the evidence adds up to another figure. */
export const exactLink = (time: TracedTime, name: string): (() => void) | null =>
  formatWallTime(time.wallUs) === formatWallTime(time.shown.us) ? () => showTraced(time, name) : null;

/** Null unless the whole cost is one part that its evidence adds up to. */
export const linkOfWhole = (parts: CostPart[], name: string): (() => void) | null =>
  parts.length === 1 ? exactLink(parts[0], name) : null;

/** For a share or an estimate: the figure that it was taken from, which leads to the evidence. */
export function TakenFrom({ time, name }: { time: TracedTime; name: string }) {
  if (exactLink(time, name)) return null;
  const { us, by } = time.shown;
  const relation = by === 'clock' ? 'within' : us > time.wallUs ? 'a share of' : 'estimated from';
  return (
    <span className="taken-from muted">
      ({relation} <Figure text={formatWallTime(us)} show={() => showTraced(time, name)} />
      {by === 'cpu' && ' of CPU time'})
    </span>
  );
}

/** What the chip above the flame graph calls a part's spans. A share's spans are not its owner's alone. */
export const evidenceName = (part: CostPart, owner: string): string =>
  part.evidence.range === null ? part.name : `${owner}: ${part.name}`;

export const CostParts = ({ parts, owner }: { parts: CostPart[]; owner: string }) => (
  <ul className="cost-parts" aria-label="What the cost is made of">
    {parts.map((part) => (
      <li key={`${part.name} ${part.evidence.range?.from}`}>
        <Figure text={formatWallTime(part.wallUs)} show={exactLink(part, evidenceName(part, owner))} />
        <span>
          {part.name} <TakenFrom time={part} name={evidenceName(part, owner)} />
        </span>
      </li>
    ))}
  </ul>
);
