import { useEffect, useRef, useState } from 'react';
import { BoxFlag, NO_NODE, ROOT_NODE } from '../../../trace-store/protocol/index.ts';
import { WithNeighbours } from '../../panels/inspector/neighbours.tsx';
import { openNodeMenu } from '../../panels/inspector/node-menu.ts';
import { NothingToShow } from '../../panels/transforms/nothing-to-show.tsx';
import { TRANSFORM_KEYS } from '../../panels/transforms/steps.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { flameAxis } from '../../state/axes.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { focusOn, rearrange, select } from '../../state/navigation.ts';
import { goToMatch } from '../../state/stepping.ts';
import { treeViewOf, WHOLE_WIDTH } from '../../state/tab.ts';
import { useReveal } from '../../state/use-reveal.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import { around, bringIntoSight, lengthOf, withMargins } from '../../ui/canvas/axis.ts';
import { ColourLegend } from '../../ui/canvas/colour-legend.tsx';
import type { RowCanvasHandle, Viewport } from '../../ui/canvas/row-canvas.tsx';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { MEASURE_NAMES, WIDTH_MEANINGS } from '../../ui/text/names.ts';
import type { View } from '../view.ts';
import { FlameBar } from './flame-bar.tsx';
import { appearanceOf, coloursIn } from './flame-boxes.tsx';
import { FlameCanvas } from './flame-canvas.tsx';
import { extentOf, locateSelection, pressInFlame } from './flame-keys.ts';
import { useRowHeight } from './row-height.ts';
import { useSteadyZoom } from './use-steady-zoom.ts';

/** A revealed box thinner than this share of the screen is zoomed in on. */
const THINNEST_REVEALED = 0.01;
const BLANK_APPEARANCE = {
  fill: () => '',
  title: () => '',
  detail: () => '',
  isSelected: () => false,
  tooltip: () => null,
};

function FlameGraph() {
  const view = useTab(treeViewOf);
  const { format } = useSummary();
  const zoom = useTab((tab) => tab.place.flameZoom);
  const selected = useTab((tab) => tab.place.selected);
  const canvas = useRef<RowCanvasHandle>(null);
  const [viewport, setViewport] = useState<Viewport | null>(null);
  const { from: left, to: right, pixels } = withMargins(zoom, WHOLE_WIDTH, viewport?.pixels ?? 0);
  const answered = useAnswer('flame', viewport && { ...viewport, view, left, right, pixels, selected });
  const { answer, asked, error } = answered;
  const scrollToRow = (row: number) => canvas.current?.scrollToRow(row);
  useSteadyZoom(answered, view);
  const room = useRef<HTMLDivElement>(null);
  const rowHeight = useRowHeight(answer?.rows ?? null, useSize(room).height, asked?.left !== 0 || asked.right !== 1);

  // biome-ignore lint/correctness/useExhaustiveDependencies: another tree starts at its top
  useEffect(() => scrollToRow(0), [view.focus, view.tree]);
  useReveal(async (onArrival) => {
    let place = await locateSelection();
    if (place === null && !onArrival && view.focus !== ROOT_NODE) {
      rearrange({ focus: ROOT_NODE }, 'reveal');
      place = await locateSelection();
    }
    if (!place) return;
    scrollToRow(place.row);
    if (!onArrival) bringIntoSight(flameAxis, extentOf(place), THINNEST_REVEALED);
  });

  const trail = answer?.breadcrumb ?? [];
  const nodeOf = (box: number | null) =>
    answer && box !== null && !(answer.flags[box] & BoxFlag.merged) ? answer.node[box] : NO_NODE;
  const onClick = (box: number | null) => {
    if (!answer || box === null || nodeOf(box) !== NO_NODE) return select(nodeOf(box));
    const merged = extentOf({ left: answer.left[box], width: answer.width[box] });
    // What is merged may be too wide to be told apart even when it fills the screen.
    const share = Math.max(0.6, (4 * lengthOf(merged)) / lengthOf(zoom));
    flameAxis.show(around(flameAxis, merged, share));
  };
  return (
    <>
      <FlameBar trail={trail} />
      <div className="flame fill" ref={room}>
        <FlameCanvas
          ref={canvas}
          label="Flame graph. Arrow keys walk the tree; the Table view lists the same figures."
          boxes={answer}
          axis={flameAxis}
          zoom={zoom}
          rowHeight={rowHeight}
          {...(answer && asked ? appearanceOf(answer, asked, selected, format) : BLANK_APPEARANCE)}
          onViewport={setViewport}
          onClick={onClick}
          onDoubleClick={(box) => nodeOf(box) !== NO_NODE && focusOn(nodeOf(box))}
          onMenu={(box, event) => openNodeMenu(box === null ? selected : nodeOf(box), event)}
          onKey={(event) => pressInFlame(event.key, trail, scrollToRow)}
        />
        <Unanswered answer={answer} error={error} what="the flame graph" />
        {answer && (answer.total === 0 || (asked?.view.search?.hide && answer.rows <= 1)) && (
          <NothingToShow hidesMisses={!!asked?.view.search?.hide} />
        )}
      </div>
      <ColourLegend
        caption={`Width: ${WIDTH_MEANINGS[view.measure] ?? MEASURE_NAMES[view.measure]}`}
        entries={answer && asked ? coloursIn(answer, asked.view, zoom) : []}
      />
    </>
  );
}

const FlameView = () => (
  <WithNeighbours>
    <FlameGraph />
  </WithNeighbours>
);

export const flameView: View = {
  id: HOME_VIEW,
  label: 'Flame',
  Component: FlameView,
  appliesFilters: true,
  findNext: goToMatch,
  keys: TRANSFORM_KEYS,
};
