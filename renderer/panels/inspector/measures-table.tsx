import { formatMeasure, MEASURES, type Measure, type NodeDetails } from '../../../trace-store/protocol/index.ts';
import { MEASURE_MEANINGS, MEASURE_NAMES, PERSISTENT_CAVEAT } from '../../ui/text/names.ts';

interface MeasuresProps {
  details: NodeDetails;
  measures: Measure[];
  chosen: Measure;
  /** What was counted. */
  heading: string;
}

export function MeasuresTable({ details, measures, chosen, heading }: MeasuresProps) {
  const hasSelf = details.kind !== 'root';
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
              {hasSelf && <td>{formatMeasure(measure, details.self[measure])}</td>}
              <td>{formatMeasure(measure, details.total[measure])}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {measures.includes('persistent') && <p className="footnote muted">{PERSISTENT_CAVEAT}</p>}
    </div>
  );
}
