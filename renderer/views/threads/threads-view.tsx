import './threads.css';
import { useEffect, useRef, useState } from 'react';
import { BoxFlag, formatDuration, NO_NODE, ROOT_NODE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { ClockMarks, placeOn, setCursor, sweepRange } from '../../panels/overview/clock-marks.tsx';
import { inspectNode, openNodeMenu } from '../../shell/node-menu.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { select } from '../../state/navigation.ts';
import { goToMatch } from '../../state/stepping.ts';
import { hasTime, visibleClock } from '../../state/tab.ts';
import { useReveal } from '../../state/use-reveal.ts';
import { around, bringIntoSight, clamp, lengthOf } from '../../ui/canvas/axis.ts';
import { RowCanvas, type RowCanvasHandle, type Viewport } from '../../ui/canvas/row-canvas.tsx';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { formatShare } from '../../ui/text/names.ts';
import type { View } from '../list.ts';
import { drawTracks, type Piece, pieceAt, shadeStretches, type Tracks } from './draw-tracks.ts';
import { SerialStretches } from './serial-stretches.tsx';
import { pressOnSelection, type Spot, spotAfter } from './threads-keys.ts';

const LOWEST_ROW = 28;
const HIGHEST_ROW = 64;
const STRETCHES_LISTED = 20;
const THINNEST_REVEALED = 0.01;

function ThreadNames({ answer, asked, rowHeight }: Tracks) {
  return (
    <ul
      className="thread-names"
      aria-label="Threads, and how busy each is in view"
      style={{ paddingTop: asked.firstThread * rowHeight }}
    >
      {answer.tracks.map(({ name, busyUs }, index) => (
        <li
          // biome-ignore lint/suspicious/noArrayIndexKey: threads may share a name
          key={index}
          style={{ height: rowHeight }}
          title={`${name}: busy for ${formatDuration(busyUs)} of the time in view`}
        >
          <span className="clipped">{name}</span>
          <span className="muted">{formatShare(busyUs / lengthOf(asked))}</span>
        </li>
      ))}
    </ul>
  );
}

function PieceTip({
  tracks: { answer },
  piece: { track, index },
  origin,
}: {
  tracks: Tracks;
  piece: Piece;
  origin: number;
}) {
  const { start, end, busy, flags, category, title } = answer.tracks[track];
  const merged = (flags[index] & BoxFlag.merged) !== 0;
  return (
    <SpanTip
      category={answer.strings[category[index]]}
      title={answer.strings[title[index]]}
      figures={[
        merged ? ['Busy', formatShare(busy[index])] : ['Ran for', formatDuration(end[index] - start[index])],
        ['When', formatRange({ from: start[index], to: end[index] }, origin)],
      ]}
      hint={merged ? 'The longest of what ran here. Zoom in to see each span.' : undefined}
    />
  );
}

function Timeline({ stretches, onDrawn }: { stretches: TimeRange[]; onDrawn(drawn: boolean): void }) {
  const summary = useSummary();
  const visible = useTab(visibleClock);
  const { text, selected } = useTab((tab) => ({ text: tab.search.text, selected: tab.place.selected }));
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<RowCanvasHandle>(null);
  const lastSpot = useRef<Spot | null>(null);
  const [viewport, setViewport] = useState<Viewport | null>(null);
  // No margins here: each thread's busy share is of exactly the time in view.
  const { answer, asked, error } = useAnswer(
    'threads',
    viewport && {
      ...visible,
      pixels: viewport.pixels,
      firstThread: viewport.firstRow,
      threadCount: viewport.rowCount,
      text,
      selected: selected === ROOT_NODE ? NO_NODE : selected,
    },
  );
  const rows = answer?.threadCount ?? summary.threads;
  const rowHeight = Math.floor(clamp(useSize(box).height / Math.max(1, rows), LOWEST_ROW, HIGHEST_ROW));
  const tracks = answer && asked && { answer, asked, visible, rowHeight };

  const answered = answer !== null || error !== null;
  useEffect(() => onDrawn(answered), [onDrawn, answered]);
  useReveal(async (onArrival) => {
    const details = !onArrival && (await inspectNode(selected));
    if (details) bringIntoSight(clockAxis, { from: details.start, to: details.end }, THINNEST_REVEALED);
  });

  const nodeOf = (piece: Piece | null) => (answer && piece ? answer.tracks[piece.track].node[piece.index] : NO_NODE);
  const timeOf = ({ track, index }: Piece) => ({
    from: answer?.tracks[track].start[index] ?? 0,
    to: answer?.tracks[track].end[index] ?? 0,
  });
  const onClick = (piece: Piece | null) => {
    if (piece && asked) {
      const { from, to } = timeOf(piece);
      lastSpot.current = { thread: asked.firstThread + piece.track, time: (from + to) / 2, node: nodeOf(piece) };
    }
    select(nodeOf(piece));
  };
  const onKey = ({ key }: KeyboardEvent) => {
    if (!key.startsWith('Arrow')) return pressOnSelection(key);
    const spot = tracks && spotAfter(key, lastSpot.current, { ...tracks, asked: { ...tracks.asked, selected } });
    if (!spot) return true;
    lastSpot.current = spot;
    select(spot.node);
    canvas.current?.scrollToRow(spot.thread);
    return true;
  };
  return (
    <div className="fill" ref={box}>
      <RowCanvas<Piece>
        ref={canvas}
        label="Thread timeline. Arrow keys move from span to span."
        axis={clockAxis}
        rows={rows}
        rowHeight={rowHeight}
        gutter={tracks ? <ThreadNames {...tracks} /> : <div className="thread-names" />}
        onViewport={setViewport}
        draw={(painter, scrollTop, hovered) => {
          shadeStretches(stretches, visible, painter);
          if (tracks) drawTracks(tracks, painter, scrollTop, hovered);
        }}
        itemAt={(row, fraction, pixels) => tracks && pieceAt(tracks, row, fraction, pixels)}
        tooltip={(piece) => tracks && <PieceTip tracks={tracks} piece={piece} origin={summary.start} />}
        onPoint={setCursor}
        onSweep={sweepRange}
        onClick={onClick}
        onDoubleClick={(piece) => clockAxis.show(around(clockAxis, timeOf(piece), 0.2))}
        onMenu={(piece, event) => openNodeMenu(piece ? nodeOf(piece) : selected, event)}
        onKey={onKey}
      >
        {stretches.map((stretch) => (
          <div key={stretch.from} className="stretch-mark" style={placeOn(visible, stretch)} />
        ))}
        <ClockMarks />
      </RowCanvas>
      <Unanswered answer={answer} error={error} what="the threads" />
    </div>
  );
}

function ThreadsView() {
  const { threads } = useSummary();
  const hasSeveral = threads > 1;
  // Finding the stretches takes a pass over the whole trace, which the first picture should not wait for.
  const [drawn, setDrawn] = useState(false);
  const stretches = useAnswer('serialStretches', hasSeveral && drawn ? { limit: STRETCHES_LISTED } : null);

  return (
    <>
      <div className="threads fill" style={{ flexBasis: Math.max(2, threads) * HIGHEST_ROW }}>
        <Timeline stretches={stretches.answer ?? []} onDrawn={setDrawn} />
      </div>
      {hasSeveral && <SerialStretches {...stretches} />}
    </>
  );
}

export const threadsView: View = {
  id: 'threads',
  label: 'Threads',
  Component: ThreadsView,
  available: hasTime,
  findNext: (backwards) => goToMatch(backwards, { tree: 'raw', order: 'start', focus: ROOT_NODE, overrides: [] }),
};
