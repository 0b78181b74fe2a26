import './threads.css';
import { useCallback, useMemo, useRef, useState } from 'react';
import {
  NO_NODE,
  type NodeId,
  ROOT_NODE,
  type TimelineAnswer,
  type TimelinePlace,
  type TimelineTrack,
} from '../../../trace-store/protocol/index.ts';
import { activeTab, toast, useSummary, useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { askActive } from '../../state/requests.ts';
import { goToMatch } from '../../state/stepping.ts';
import { hasTime, wholeClock } from '../../state/tab.ts';
import { useReveal } from '../../state/use-reveal.ts';
import { useViewState } from '../../state/view-state.ts';
import { bringIntoSight, lengthOf } from '../../ui/canvas/axis.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import type { View } from '../view.ts';
import { groupKeyOf, layOut, ROW_HEIGHT, rowsIn, type TrackLayout } from './layout.ts';
import { bandOf } from './picture.ts';
import { SerialPeriods } from './serial-periods.tsx';
import { setOpen, threadsState } from './state.ts';
import { ThreadsBar } from './threads-bar.tsx';
import { THREADS_KEYS } from './threads-keys.ts';
import { TrackCanvas } from './track-canvas.tsx';
import { TracksLegend } from './tracks-legend.tsx';
import { useTracks } from './use-tracks.ts';

const PERIODS_LISTED = 20;
/** Shorter ones are only the moments between two tasks, unless the time that is counted is that short. */
const SHORTEST_PERIOD_US = 1000;
/** The list of serial periods opens by itself if the tracks leave it this much. */
const LIST_ROWS = 7;
const THINNEST_REVEALED = 0.01;

/** Unfolds the group or track in which a span's box is hidden. */
function unfoldTo({ track: key, row }: TimelinePlace, tracks: TimelineTrack[], { pinned, others }: TrackLayout): void {
  const track = tracks.find((one) => one.key === key);
  const band = bandOf([...pinned, ...others], key);
  if (track && !band) setOpen(groupKeyOf(track), true);
  if (!band || row >= band.rows) setOpen(key, true);
}

function ThreadsView() {
  const { threads } = useSummary();
  const whole = useTab(wholeClock);
  const range = useTab((tab) => tab.place.range);
  const choices = useViewState(threadsState);
  const { tracks, busy, error, learnDepths } = useTracks();
  const box = useRef<HTMLDivElement>(null);
  const room = Math.floor(useSize(box).height / ROW_HEIGHT);
  const [revealed, setRevealed] = useState<(TimelinePlace & { node: NodeId }) | null>(null);
  const kept = useTab(({ place }) => (place.selected === revealed?.node ? revealed.track : undefined));
  const layout = useMemo(() => layOut(tracks ?? [], choices, room, kept), [tracks, choices, room, kept]);

  useReveal(async (onArrival) => {
    const node = activeTab()?.place.selected ?? NO_NODE;
    const place = node === NO_NODE || node === ROOT_NODE ? undefined : await askActive('placeOnTimeline', { node });
    if (place === null && !onArrival) toast('This span never ran or waited, so the timeline has no box for it.');
    if (!place) return;
    if (!onArrival) {
      unfoldTo(place, tracks ?? [], layout);
      bringIntoSight(clockAxis, place, THINNEST_REVEALED);
    }
    setRevealed({ ...place, node });
  });

  // Finding the periods takes a pass over the whole trace, which the first picture should not wait for.
  const [drawn, setDrawn] = useState(false);
  const { answer: found } = useAnswer('serialPeriods', threads > 1 && drawn ? { limit: PERIODS_LISTED, range } : null);
  const shortest = Math.min(SHORTEST_PERIOD_US, lengthOf(range ?? whole) / 100);
  const periods = found?.filter((period) => lengthOf(period) >= shortest) ?? [];
  const onAnswer = useCallback(
    (answer: TimelineAnswer) => {
      learnDepths(answer);
      setDrawn(true);
    },
    [learnDepths],
  );

  const [pinnedRows, otherRows] = [rowsIn(layout.pinned), rowsIn(layout.others)];
  const listsPeriods = periods.length > 0 && (choices.listsPeriods ?? room - pinnedRows - otherRows >= LIST_ROWS);
  const shared = { busy, periods, revealed, onAnswer };
  return (
    <>
      <ThreadsBar layout={layout} longest={periods[0]} listsPeriods={listsPeriods} />
      <div className="fill" ref={box}>
        {pinnedRows > 0 && (
          <div className="pinned-tracks fill" style={{ flexBasis: pinnedRows * ROW_HEIGHT + 2 }}>
            <TrackCanvas bands={layout.pinned} arePinned {...shared} />
          </div>
        )}
        <div
          className="tracks fill"
          style={listsPeriods ? { flex: `0 1 ${(otherRows + 1) * ROW_HEIGHT}px` } : undefined}
        >
          {tracks && <TrackCanvas bands={layout.others} arePinned={false} {...shared} />}
          <Unanswered answer={tracks} error={error} what="the threads" />
        </div>
        {listsPeriods && <SerialPeriods periods={periods} />}
      </div>
      <TracksLegend />
    </>
  );
}

export const threadsView: View = {
  id: 'threads',
  label: 'Threads',
  Component: ThreadsView,
  available: hasTime,
  without: ['measure'],
  findNext: goToMatch,
  keys: THREADS_KEYS,
  state: threadsState,
  picture: () => ({
    legend:
      (activeTab()?.status.summary?.threads ?? 0) > 1
        ? [{ colour: 'var(--chosen)', label: 'Only one thread busy' }]
        : [],
  }),
};
