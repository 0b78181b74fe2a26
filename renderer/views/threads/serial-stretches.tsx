import { formatDuration } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import type { Answered } from '../../state/client/use-answer.ts';
import { go } from '../../state/navigation.ts';
import { around, lengthOf } from '../../ui/canvas/axis.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { formatClock } from '../../ui/text/clock.ts';

export function SerialStretches({ answer, error }: Answered<'serialStretches'>) {
  const { start, durationUs } = useSummary();
  // One unit and one number of digits for all, so that the column lines up.
  const resolution = Math.max(1, Math.min(...(answer ?? []).map(lengthOf)) / 2);
  const clock = (time: number) => formatClock(time - start, resolution, durationUs);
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
            <span className="stretch-time muted">
              {clock(stretch.from)} – {clock(stretch.to)}
            </span>
            <SpanName category={category} title={title} />
          </button>
        ))}
      </Section>
      <Unanswered answer={answer} error={error} what="when one thread ran alone" />
    </div>
  );
}
