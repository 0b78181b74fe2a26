import { expect, test } from 'vitest';
import { bringIntoSight, panBy, zoomBy } from './axis.ts';

function axisAt(from, to) {
  let visible = { from, to };
  const show = (range) => {
    visible = range;
  };
  return { whole: () => ({ from: 0, to: 1000 }), visible: () => visible, narrowest: 2, show };
}

test.each([
  ['a zoom keeps what is under the pointer', (axis) => zoomBy(axis, 0.5, 0.25), 250, 450],
  ['zooming in stops at the narrowest', (axis) => zoomBy(axis, 1e-9, 0.5), 399, 401],
  ['zooming out stops at the whole', (axis) => zoomBy(axis, 10, 0.9), 0, 1000],
  ['a pan stops at the end and keeps its width', (axis) => panBy(axis, 5), 600, 1000],
  ['what is in sight moves nothing', (axis) => bringIntoSight(axis, { from: 300, to: 350 }, 0.01), 200, 600],
  ['what is out of sight is panned to', (axis) => bringIntoSight(axis, { from: 680, to: 720 }, 0.01), 500, 900],
  ['what is too thin is zoomed to', (axis) => bringIntoSight(axis, { from: 299, to: 301 }, 0.01), 295, 305],
])('%s', (_, act, from, to) => {
  const axis = axisAt(200, 600);
  act(axis);
  expect(axis.visible()).toEqual({ from, to });
});
