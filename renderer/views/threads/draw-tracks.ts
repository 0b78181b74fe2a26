import {
  formatDuration,
  type NodeName,
  TimelineFlag,
  type TimeRange,
  type TrackBoxes,
} from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf } from '../../ui/canvas/axis.ts';
import { categoryFill, colourKey } from '../../ui/canvas/category-colour.ts';
import type { Painter, Rectangle } from '../../ui/canvas/painter.ts';
import { type Band, ROW_HEIGHT } from './layout.ts';
import { type BoxIndex, bandOf, type TracksPicture } from './picture.ts';

const BOX_HEIGHT = ROW_HEIGHT - 1;
/** A strip is lower than a row of stacks, and has a selection's mark in the room above it. */
const STRIP_HEIGHT = ROW_HEIGHT - 5;
const SELECTION_MARK = 2;
const PERIOD_MARK = 3;
const PERIOD_TINT = 0.07;

function fillPeriods(periods: TimeRange[], visible: TimeRange, painter: Painter, height: number, opacity: number) {
  for (const period of periods) {
    const [left, right] = [period.from, period.to].map((time) => fractionOf(visible, time) * painter.width);
    const box = painter.box(left, right, painter.height - height, height);
    if (box) painter.fill(box, painter.theme.accent, opacity);
  }
}

/** Along the canvas's lower edge. */
export const markPeriods = (periods: TimeRange[], visible: TimeRange, painter: Painter): void =>
  fillPeriods(periods, visible, painter, PERIOD_MARK, 1);

/** Headings, and the rules between tracks. */
function drawBands(bands: Band[], painter: Painter, scrollTop: number): void {
  const { theme, width } = painter;
  for (const { top, rows, group } of bands) {
    const y = top * ROW_HEIGHT - scrollTop;
    if (group) painter.fill({ x: 0, y, width, height: ROW_HEIGHT }, theme.dimmed);
    painter.fill({ x: 0, y: y + rows * ROW_HEIGHT - 1, width, height: 1 }, theme.line);
  }
}

/** Each name's fill, worked out when it is first drawn. Narrow boxes and matches are more vivid. */
function fillsOf(names: NodeName[], dark: boolean): (name: number, vivid: boolean) => string {
  const fills: string[] = new Array(names.length * 2);
  return (name, vivid) => {
    const index = name * 2 + Number(vivid);
    fills[index] ??= categoryFill(colourKey(names[name].category, names[name].title), dark, vivid);
    return fills[index];
  };
}

type Label = Parameters<Painter['label']>;

/** Returns their labels, which are still to be drawn. */
function drawBoxes(picture: TracksPicture, painter: Painter, scrollTop: number, hovered: BoxIndex | null): Label[] {
  const { answer, bands, visible, range, isSearching } = picture;
  const { theme } = painter;
  const fillOf = fillsOf(answer.names, theme.dark);
  const scale = painter.width / lengthOf(visible);
  const labels: Label[] = [];

  /** The part of a box that is not dimmed, if a label fits there. */
  const placeOfLabel = (box: Rectangle): Rectangle => {
    if (!range) return box;
    const x = Math.max(box.x, (range.from - visible.from) * scale);
    const part = { ...box, x, width: Math.min(box.x + box.width, (range.to - visible.from) * scale) - x };
    return painter.hasRoomForLabel(part) ? part : box;
  };

  const drawTrack = ({ firstBox, endBox }: TrackBoxes, band: Band) => {
    const { row, start, end, busy, name } = answer.boxes;
    const hasStrip = band.track?.kind === 'thread';
    for (let index = firstBox; index < endBox; index++) {
      if (row[index] >= band.rows) continue;
      const flags = answer.boxes.flags[index];
      const top = (band.top + row[index]) * ROW_HEIGHT - scrollTop;
      const inStrip = hasStrip && row[index] === 0;
      // A merged box of a strip stands as high as its thread was busy.
      const height = inStrip ? Math.max(2, STRIP_HEIGHT * Math.min(1, busy[index])) : BOX_HEIGHT;
      const floor = top + BOX_HEIGHT - Number(inStrip);
      const left = (start[index] - visible.from) * scale;
      const box = painter.box(left, (end[index] - visible.from) * scale, floor - height, height);
      if (!box) continue;
      const isFaint = isSearching && !(flags & TimelineFlag.match);
      const hasLabel = painter.hasRoomForLabel(box) && height >= STRIP_HEIGHT - 2;
      painter.fill(box, isFaint ? theme.neutral : fillOf(name[index], isSearching || !hasLabel));
      if (flags & TimelineFlag.match) painter.underline(box);
      if (index === hovered?.box) painter.fill(box, theme.text, 0.15);
      if (flags & TimelineFlag.selected) {
        if (inStrip) painter.fill({ ...box, y: top, height: SELECTION_MARK }, theme.text);
        else painter.outline(box, theme.text, box.width > 8 ? SELECTION_MARK : 1);
      }
      if (!hasLabel) continue;
      const length = flags & TimelineFlag.rough ? '' : formatDuration(end[index] - start[index]);
      const detail = flags & TimelineFlag.merged ? 'many' : length;
      labels.push([placeOfLabel(box), answer.names[name[index]].title, detail, isFaint ? theme.muted : theme.text]);
    }
  };

  for (const boxes of answer.tracks) {
    const band = bandOf(bands, boxes.track);
    if (band) drawTrack(boxes, band);
  }
  return labels;
}

export function drawTracks(
  picture: TracksPicture,
  periods: TimeRange[],
  painter: Painter,
  scrollTop: number,
  hovered: BoxIndex | null,
): void {
  let labels: Label[] = [];
  painter.inBulk(picture.answer.boxes.row.length, () => {
    // First, so that they tint only the gaps.
    fillPeriods(periods, picture.visible, painter, painter.height, PERIOD_TINT);
    drawBands(picture.bands, painter, scrollTop);
    labels = drawBoxes(picture, painter, scrollTop, hovered);
  });
  for (const label of labels) painter.label(...label);
}
