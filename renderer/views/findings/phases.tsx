import type { CSSProperties } from 'react';
import { formatWallTime, isBrief } from '../../../diagnosis/words/index.ts';
import type { Explanation } from '../../../trace-store/protocol/index.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';
import { formatRange } from '../../ui/text/clock.ts';
import { showEvidence } from './evidence.ts';

/** Each phase is as wide as its share of the time, but never too narrow for its name. */
export function Phases({ explanation }: { explanation: Explanation }) {
  const { start, wallUs } = explanation;
  const phases = explanation.phases.filter((phase) => !isBrief(lengthOf(phase), explanation));
  if (phases.length === 0) return null;
  return (
    <ol className="phases" aria-label="Phases">
      {phases.map((phase) => (
        <li key={phase.from} style={{ '--part': lengthOf(phase) / wallUs } as CSSProperties}>
          <button
            type="button"
            title={`Show the spans of ${formatRange(phase, start)}`}
            onClick={() => showEvidence({ ...phase.evidence, range: phase }, phase.name)}
          >
            {phase.name} <strong>{formatWallTime(lengthOf(phase))}</strong>
          </button>
        </li>
      ))}
    </ol>
  );
}
