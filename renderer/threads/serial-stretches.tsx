import { formatDuration } from '../../trace-store/protocol.ts';
import { around, lengthOf } from '../canvas/axis.ts';
import type { Answered } from '../client/use-answer.ts';
import { Section } from '../controls/controls.tsx';
import { Unanswered } from '../controls/placeholder.tsx';
import { ShareBar, SpanName } from '../controls/span-name.tsx';
import { useSummary } from '../state/app-state.ts';
import { clockAxis } from '../state/axes.ts';
import { go } from '../state/navigation.ts';
import { formatRange } from '../text/clock.ts';

export function SerialStretches({ answer, error }: Answered<'serialStretches'>) {
  const { start } = useSummary();
  return (
    <div className="stretches">
      <Section title="Only one thread busy" aside="The longest stretches, and what ran most in each">
        {answer?.length === 0 && <p className="muted">At no time did one thread run alone.</p>}
        {answer?.map(({ node, category, title, ...stretch }) => (
          <button
            type="button"
            className="line-button"
            key={stretch.from}
            onClick={() => go({ selected: node, clockZoom: around(clockAxis, stretch, 0.6) })}
          >
            <span className="stretch-length">
              <ShareBar share={lengthOf(stretch) / lengthOf(answer[0])} />
              {formatDuration(lengthOf(stretch))}
            </span>
            <span className="stretch-time muted">{formatRange(stretch, start)}</span>
            <SpanName category={category} title={title} />
          </button>
        ))}
      </Section>
      <Unanswered answer={answer} error={error} what="when one thread ran alone" />
    </div>
  );
}
