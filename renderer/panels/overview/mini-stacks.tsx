import { memo, useLayoutEffect, useRef } from 'react';
import { NO_NODE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { fractionOf } from '../../ui/canvas/axis.ts';
import { categoryFill, colourKey } from '../../ui/canvas/category-colour.ts';
import { useTheme } from '../../ui/canvas/theme.ts';

const FEWEST_ROWS = 6;
const MOST_ROWS = 48;

/** The first track's flame chart, a pixel a row, scaled to fill the minimap. One thread's concurrency shows nothing. */
export const MiniStacks = memo(({ range, pixels }: { range: TimeRange; pixels: number }) => {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { dark } = useTheme();
  const track = useAnswer('tracks', { range: null }).answer?.[0];
  const firstRow = track?.kind === 'thread' ? 1 : 0;
  const tracks = track && [{ track: track.key, firstRow, rowCount: MOST_ROWS }];
  const request = tracks && pixels > 0 ? { ...range, pixels, tracks, search: { text: '' }, selected: NO_NODE } : null;
  const { answer } = useAnswer('timeline', request);

  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || !answer?.tracks[0]) return;
    const [{ rows }] = answer.tracks;
    const { row, start, end, name } = answer.boxes;
    // This also clears it.
    Object.assign(context.canvas, {
      width: pixels,
      height: Math.min(MOST_ROWS, Math.max(FEWEST_ROWS, rows - firstRow)),
    });
    for (let box = 0; box < row.length; box++) {
      const { category, title } = answer.names[name[box]];
      const [left, right] = [start[box], end[box]].map((time) => Math.round(fractionOf(range, time) * pixels));
      context.fillStyle = categoryFill(colourKey(category, title), dark, true);
      context.fillRect(left, row[box] - firstRow, Math.max(1, right - left), 1);
    }
  }, [answer, range, pixels, firstRow, dark]);
  return <canvas className="mini-stacks" ref={canvas} />;
});
