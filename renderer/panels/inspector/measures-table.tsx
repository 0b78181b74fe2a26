import {
  formatValueIn,
  MEASURES,
  type Measure,
  NOT_RECORDED,
  type NodeDetails,
} from '../../../trace-store/protocol/index.ts';
import { MEASURE_MEANINGS, MEASURE_NAMES, PERSISTENT_CAVEAT } from '../../ui/text/names.ts';

const NO_BYTES = 'No allocations were recorded for these spans.';

interface MeasuresProps {
  details: NodeDetails;
  measures: Measure[];
  chosen: Measure;
  /** What was counted. */
  heading: string;
}

export function MeasuresTable({ details, measures, chosen, heading }: MeasuresProps) {
  const hasSelf = details.kind !== 'root';
  const lacksBytes = formatValueIn(details.total, 'persistent') === NOT_RECORDED;
  return (
    <div className="section">
      <table className="measures" aria-label="Measures">
        <thead>
          <tr>
            <th scope="col">{heading}</th>
            {hasSelf && <th scope="col">Self</th>}
            <th scope="col">Total</th>
          </tr>
        </thead>
        <tbody>
          {MEASURES.filter((measure) => measures.includes(measure)).map((measure) => (
            <tr key={measure} className={measure === chosen ? 'chosen' : undefined}>
              <th scope="row" title={MEASURE_MEANINGS[measure]}>
                {MEASURE_NAMES[measure]}
              </th>
              {hasSelf && <td>{formatValueIn(details.self, measure, details.total)}</td>}
              <td>{formatValueIn(details.total, measure)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {measures.includes('persistent') && !(lacksBytes && details.total.liveHeap > 0) && (
        <p className="footnote muted">{lacksBytes ? NO_BYTES : PERSISTENT_CAVEAT}</p>
      )}
    </div>
  );
}
