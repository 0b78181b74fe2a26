// What a comparison leads with: CPU time, wall-clock time, peak memory, and the causes that came and went.

import {
  type BuildFigure,
  buildChanges,
  CAUSE_NAMES,
  comparisonNotes,
  costOf,
  formatChange,
  formatPercentChange,
  systemCpuFigure,
} from '../../../diagnosis/words/index.ts';
import { type Cause, formatMeasure, type TraceSummary } from '../../../trace-store/protocol/index.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import type { Tab } from '../../state/tab.ts';
import { showEvidence } from '../findings/evidence.ts';
import type { Side } from './merged-tree.ts';
import { goToSide, type TabPair } from './tab-pair.ts';

const useExplanationOf = ({ id, status }: Tab) => useAnswer('explain', status.phase === 'loading' ? null : {}, id);

function Figure({ figure: { name, unit, before, after, mismatch } }: { figure: BuildFigure }) {
  const shown = (value: number | null) => (value === null ? 'not recorded' : formatMeasure(unit, value));
  const isKnown = before !== null && after !== null && !mismatch;
  return (
    <div>
      <dt>{name}</dt>{' '}
      <dd>
        {before === null && after === null ? 'not recorded' : `${shown(before)} → ${shown(after)}`}{' '}
        {isKnown && (
          <strong className={after > before ? 'grew' : after < before ? 'shrank' : undefined}>
            {after === before
              ? 'no change'
              : `${formatChange(unit, before, after)} · ${formatPercentChange(before, after)}`}
          </strong>
        )}
      </dd>
    </div>
  );
}

function ChangedCause({ cause, side, tabs }: { cause: Cause; side: Side; tabs: TabPair }) {
  const show = () => {
    goToSide(tabs, side);
    showEvidence(cause.evidence, cause.culprit);
  };
  return (
    <li>
      <strong className={side === 'after' ? 'grew' : 'shrank'}>{side === 'after' ? 'New' : 'Gone'}</strong>{' '}
      <button type="button" className="figure-link" title="Show its spans" data-copy={cause.culprit} onClick={show}>
        {cause.culprit}
      </button>{' '}
      <span className="muted">
        {CAUSE_NAMES[cause.kind]}
        {cause.kind === 'out-of-memory' ? '.' : `, ${costOf(cause)}.`}
      </span>{' '}
      {side === 'after' && cause.advice}
    </li>
  );
}

export function Lead(tabs: TabPair) {
  const was = useExplanationOf(tabs.before);
  const now = useExplanationOf(tabs.after);
  if (!was.answer || !now.answer) {
    const error = was.error ?? now.error;
    const text = error ? `Could not work out the causes. ${error}` : 'Time, memory and causes come when both are read.';
    return <p className="compare-lead muted">{text}</p>;
  }
  const { wall, peak, newCauses, goneCauses } = buildChanges(was.answer, now.answer);
  const [earlier, later] = [tabs.before, tabs.after].map(({ status }) => status.summary as TraceSummary);
  const cpuUsed = systemCpuFigure(earlier, later);
  const notes = comparisonNotes(
    { explanation: was.answer, summary: earlier },
    { explanation: now.answer, summary: later },
  );
  const listed = (causes: Cause[], side: Side) =>
    causes.map((cause) => <ChangedCause key={`${side} ${cause.kind} ${cause.culprit}`} {...{ cause, side, tabs }} />);
  return (
    <section className="compare-lead" aria-label="What changed">
      <dl>
        {(cpuUsed.before ?? cpuUsed.after) !== null && <Figure figure={cpuUsed} />}
        <Figure figure={wall} />
        <Figure figure={peak} />
        {now.answer.input !== 'other' && (
          <div>
            <dt>New causes</dt> <dd>{newCauses.length || 'none'}</dd>
          </div>
        )}
      </dl>
      {newCauses.length + goneCauses.length > 0 && (
        <ul aria-label="Causes that came and went">
          {listed(newCauses, 'after')}
          {listed(goneCauses, 'before')}
        </ul>
      )}
      {notes.map((note) => (
        <p key={note} className="partly-read">
          {note}
        </p>
      ))}
    </section>
  );
}
