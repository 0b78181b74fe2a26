import { type AnswerOf, formatDuration } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { go } from '../../state/navigation.ts';
import { around, lengthOf } from '../../ui/canvas/axis.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { formatClock } from '../../ui/text/clock.ts';

export function SerialPeriods({ periods }: { periods: AnswerOf<'serialPeriods'> }) {
  const { start, durationUs } = useSummary();
  // One unit and one number of digits for all, so that the column lines up.
  const resolution = Math.max(1, Math.min(...periods.map(lengthOf)) / 2);
  const clock = (time: number) => formatClock(time - start, resolution, durationUs);
  return (
    <div className="periods">
      <Section title="Only one thread busy" aside="The longest periods, and what ran most in each">
        {periods.map(({ node, category, title, ...period }) => (
          <button
            type="button"
            className="line-button"
            key={period.from}
            onClick={() => go({ selected: node, clockZoom: around(clockAxis, period, 0.6) })}
          >
            <span className="period-length">
              <ShareBar share={lengthOf(period) / lengthOf(periods[0])} />
              {formatDuration(lengthOf(period))}
            </span>
            <span className="period-time muted">
              {clock(period.from)} – {clock(period.to)}
            </span>
            <SpanName category={category} title={title} />
          </button>
        ))}
      </Section>
    </div>
  );
}
