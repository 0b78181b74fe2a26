import { useEffect, useMemo, useRef, useState } from 'react';
import {
  hasText,
  NO_NODE,
  type TimelineAnswer,
  type TimelinePlace,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { openNodeMenu } from '../../panels/inspector/node-menu.ts';
import { ClockMarks, setCursor, sweepRange } from '../../panels/overview/clock-marks.tsx';
import { useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { select } from '../../state/navigation.ts';
import { searchTextOf, visibleClock, wholeClock } from '../../state/tab.ts';
import { around } from '../../ui/canvas/axis.ts';
import { RowCanvas, type RowCanvasHandle, type Viewport } from '../../ui/canvas/row-canvas.tsx';
import { useLookahead } from '../../ui/canvas/use-lookahead.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { BoxTip } from './box-tip.tsx';
import { drawTracks, markPeriods } from './draw-tracks.ts';
import { type Band, bandsIn, ROW_HEIGHT, rowsIn, rowsWanted } from './layout.ts';
import { type BoxIndex, bandOf, boxAt, type Spot, spotOf } from './picture.ts';
import { pressKey } from './threads-keys.ts';
import { TrackNames } from './track-names.tsx';
import { useLegend } from './tracks-legend.tsx';
import type { BusyTimes } from './use-tracks.ts';

interface TrackCanvasProps {
  bands: Band[];
  arePinned: boolean;
  busy: BusyTimes;
  periods: TimeRange[];
  /** It scrolls to each new one that is among its tracks. */
  revealed: TimelinePlace | null;
  onAnswer(answer: TimelineAnswer): void;
}

const NO_BOXES: TimelineAnswer = {
  tracks: [],
  boxes: {
    row: new Int32Array(0),
    start: new Float64Array(0),
    end: new Float64Array(0),
    busy: new Float32Array(0),
    node: new Int32Array(0),
    flags: new Uint8Array(0),
    name: new Uint32Array(0),
  },
  names: [],
};

/** Some tracks on the wall clock, with their names. */
export function TrackCanvas({ bands, arePinned, busy, periods, revealed, onAnswer }: TrackCanvasProps) {
  const visible = useTab(visibleClock);
  const range = useTab((tab) => tab.place.range);
  const search = useTab(searchTextOf);
  const selected = useTab((tab) => tab.place.selected);
  const canvas = useRef<RowCanvasHandle>(null);
  const lastSpot = useRef<Spot | null>(null);
  const [viewport, setViewport] = useState<Viewport | null>(null);
  const inSight = useMemo(() => (viewport ? bandsIn(bands, viewport) : []), [bands, viewport]);
  const wanted = useLookahead(visible, useTab(wholeClock), viewport?.pixels ?? 0);
  const { answer, asked, error } = useAnswer(
    'timeline',
    viewport && { ...wanted, tracks: rowsWanted(inSight, viewport), search, selected },
  );
  const isSearching = asked !== null && hasText(asked.search);
  const picture = { answer: answer ?? NO_BOXES, bands: inSight, visible, range, isSearching };
  useLegend(arePinned ? 'pinned' : 'others', answer, visible, isSearching);
  useEffect(() => void (answer && onAnswer(answer)), [answer, onAnswer]);

  const scrollTo = ({ track, row }: Pick<Spot, 'track' | 'row'>) => {
    const band = bandOf(bands, track);
    if (band) canvas.current?.scrollToRow(band.top + Math.min(row, band.rows - 1));
  };
  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new place scrolls, not a new layout
  useEffect(() => void (revealed && scrollTo(revealed)), [revealed]);

  const spotAt = (index: BoxIndex | null) => answer && index && spotOf(answer, index);
  const choose = (spot: Spot | null) => {
    lastSpot.current = spot;
    select(spot?.node ?? NO_NODE);
  };
  const goTo = (spot: Spot) => {
    choose(spot);
    scrollTo(spot);
  };
  const tooltip = ({ track, box }: BoxIndex) => {
    const key = answer?.tracks[track]?.track;
    const kind = key && bandOf(inSight, key)?.track?.kind;
    return answer && kind && <BoxTip boxes={answer.boxes} box={box} names={answer.names} kind={kind} />;
  };
  return (
    <>
      <RowCanvas<BoxIndex>
        ref={canvas}
        label={`${arePinned ? 'Pinned tracks' : 'Thread timeline'}. Arrow keys move from span to span.`}
        axis={clockAxis}
        rows={rowsIn(bands)}
        rowHeight={ROW_HEIGHT}
        gutter={
          <div className="track-gutter">
            {viewport && <TrackNames bands={bands} viewport={viewport} arePinned={arePinned} busy={busy} />}
          </div>
        }
        onViewport={setViewport}
        draw={(painter, scrollTop, hovered) => {
          drawTracks(picture, periods, painter, scrollTop, hovered);
          if (!arePinned) markPeriods(periods, visible, painter);
        }}
        itemAt={(row, fraction, pixels) => boxAt(picture, row, fraction, pixels)}
        tooltip={tooltip}
        onPoint={setCursor}
        onSweep={sweepRange}
        onClick={(index) => choose(spotAt(index))}
        onDoubleClick={(index) => clockAxis.show(around(clockAxis, spotAt(index) ?? visible, 0.8))}
        onMenu={(index, event) => openNodeMenu(spotAt(index)?.node ?? selected, event)}
        onKey={({ key }) => !!answer && pressKey(key, picture, lastSpot.current, goTo)}
      >
        <ClockMarks />
      </RowCanvas>
      <Unanswered answer={answer} error={error} what="the threads" />
    </>
  );
}
