// Why the build was slow: a sentence, the phases, the causes, and where the rest of the time and the memory went.
import './answer.css';
import type { ReactNode } from 'react';
import { cacheParagraph, formatWallTime, risesTitle } from '../../../diagnosis/words/index.ts';
import { type Explanation, formatBytes } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { showMemory } from '../../state/memory-state.ts';
import { showView } from '../../state/navigation.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { FigureTable } from '../../ui/controls/figure-table.tsx';
import { Loading, Unanswered } from '../../ui/controls/placeholder.tsx';
import { PathName } from '../../ui/controls/row-name.tsx';
import { Causes } from './causes.tsx';
import { Phases } from './phases.tsx';
import { RiseTable } from './rises.tsx';
import { ShareTable, UnexplainedTable } from './shares.tsx';

const RISES = 3;
const PROCESSES = 6;

const Part = ({ title, children }: { title: string; children: ReactNode }) => (
  <section aria-label={title}>
    <h4>{title}</h4>
    {children}
  </section>
);

function TimeParts({ explanation }: { explanation: Explanation }) {
  const { shares, unexplained } = explanation;
  return (
    <>
      {shares.length > 0 && (
        <Part title="Where the time went">
          <ShareTable explanation={explanation} />
        </Part>
      )}
      {unexplained.spans.length > 0 && (
        <Part title={`The heaviest spans in the ${formatWallTime(unexplained.wallUs)} that no rule explains`}>
          <UnexplainedTable explanation={explanation} />
        </Part>
      )}
    </>
  );
}

function MemoryParts({ explanation: { start, peak, rises } }: { explanation: Explanation }) {
  return (
    <>
      {rises.length > 0 && (
        <Part title={risesTitle(rises)}>
          <RiseTable rises={rises.slice(0, RISES)} start={start} keepers={1} />
        </Part>
      )}
      {peak && peak.processes.length > 1 && (
        <Part title={`Memory at its peak, after ${formatWallTime(peak.at - start)}`}>
          <FigureTable
            label="Memory at its peak"
            heading="Process"
            rows={peak.processes.slice(0, PROCESSES)}
            name={({ role }) => <PathName path={role} />}
            columns={[
              {
                heading: 'Resident',
                width: 132,
                cell: ({ residentBytes }) => formatBytes(residentBytes),
                share: ({ residentBytes }) => residentBytes / peak.residentBytes,
              },
            ]}
            action={({ role }) =>
              () =>
                showMemory({}, { selected: [role] })
              }
          />
        </Part>
      )}
    </>
  );
}

function Explained({ explanation }: { explanation: Explanation }) {
  const { headline, verdict, causes, cache, notes } = explanation;
  const { hasRange, isLive } = useTab(({ place, status }) => ({ hasRange: !!place.range, isLive: status.live }));
  return (
    <article className="answer" aria-label="The answer">
      <h3>{headline}</h3>
      {isLive && <p className="muted">The trace is still growing. This is the answer so far.</p>}
      {hasRange && (
        <p className="muted">The answer covers the whole trace. The marked range applies only to the evidence.</p>
      )}
      <Phases explanation={explanation} />
      {causes.length > 0 ? <Causes causes={causes} /> : <p className="verdict">{verdict}</p>}
      {cache && <p className="cache-verdict">{cacheParagraph(cache)}</p>}
      <div className="answer-parts">
        <TimeParts explanation={explanation} />
        <MemoryParts explanation={explanation} />
        {notes.length > 0 && (
          <Part title="Notes">
            <ul className="notes">
              {notes.map((note) => (
                <li key={note}>{note}</li>
              ))}
            </ul>
          </Part>
        )}
      </div>
    </article>
  );
}

/** Half a trace would name the wrong cause, so nothing is asked until all of it has been read. */
export function useExplanation(wanted: boolean) {
  const isLoading = useTab(({ status }) => status.phase === 'loading');
  const { answer: explanation, error } = useAnswer('explain', wanted && !isLoading ? {} : null);
  return { explanation, error, isLoading };
}

export function Answer({ explanation, error, isLoading }: ReturnType<typeof useExplanation>) {
  if (isLoading) {
    return (
      <Loading title="The answer comes when all of the trace has been read">
        <Button onClick={() => showView(HOME_VIEW)}>Show the spans so far</Button>
      </Loading>
    );
  }
  return explanation ? (
    <Explained explanation={explanation} />
  ) : (
    <Unanswered answer={null} error={error} what="the answer" />
  );
}
