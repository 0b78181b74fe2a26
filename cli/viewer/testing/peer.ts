// The same requests for Next.js's trace server and ours, and what "the same answer" means.
// docs/next-js.md lists the differences that are let pass here.
import { expect } from 'vitest';
import { type viewerClient, viewRect } from '../../testing/clients.ts';
import { VALUE_MODES, VIEW_MODES } from '../messages.ts';

type Client = Awaited<ReturnType<typeof viewerClient>>;

export interface Case {
  rect: { viewMode: string; valueMode: string; horizontalPixels: number; query?: string; x?: number; width?: number };
  /** Shows only this part of the full width. */
  zoom?: [from: number, to: number];
  /** Gives the widest box of a line a mode of its own. */
  override?: { line: number; mode: string; inherit: boolean };
  /** Asks about the widest box of this line. */
  query?: number;
}

const isRate = (valueMode) => valueMode.endsWith('-per-time');
const isTime = (valueMode) => valueMode === 'cpu' || valueMode === 'duration';

/** Every pair of modes if `step` is 1; otherwise a sample that still has every view mode and every value mode. */
export function cases(horizontalPixels: number, step: number): Case[] {
  const at = (viewMode, valueMode, more = {}) => ({ rect: { viewMode, valueMode, horizontalPixels, ...more } });
  const pairs = Object.keys(VIEW_MODES).flatMap((view) => Object.keys(VALUE_MODES).map((value) => at(view, value)));
  const byName = at('aggregated-sorted-by-name', 'allocations');
  return [
    ...pairs.filter((_, index) => index % step === 0),
    ...['react-dom', 'react-dom, parse', 'react-dom!', 'no such name'].flatMap((query) => [
      at('raw-spans', 'allocations', { query }),
      at('aggregated-sorted-by-name', 'count', { query }),
    ]),
    { ...at('raw-spans', 'allocations'), zoom: [0.4, 0.41] },
    { ...byName, override: { line: 2, mode: 'raw-spans', inherit: true } },
    { ...byName, override: { line: 0, mode: 'raw-spans-sorted', inherit: false } },
    { ...byName, override: { line: 0, mode: 'aggregated-bottom-up-sorted', inherit: true } },
    { ...at('aggregated-bottom-up-sorted', 'cpu'), override: { line: 1, mode: 'bottom-up-sorted', inherit: false } },
    ...[0, 1, 3].map((query) => ({ ...at('raw-spans', 'allocations'), query })),
    { ...byName, query: 1 },
  ];
}

/** A group of several spans where the line has one. */
const widest = (line) => line.filter(({ id }) => id).sort((a, b) => Number(b.c > 1) - Number(a.c > 1) || b.w - a.w)[0];

/** Leaves the client as it found it. `fullWidth` is the peer's, so that both are asked for the very same rectangle. */
export async function answerTo(client: Client, { rect, zoom = [0, 1], override, query }: Case, fullWidth?: number) {
  const full = fullWidth ?? (await client.ask(viewRect({ ...rect, height: 0, horizontalPixels: 1 }))).max;
  // A child's rate can be far above its parent's, and must not fall outside the rectangle.
  const scale = isRate(rect.valueMode) ? 1e4 : 1;
  const width = Math.round(full * (zoom[1] - zoom[0])) * scale;
  const place = {
    x: Math.round(full * zoom[0]),
    width,
    horizontalPixels: scale > 1 ? Math.min(width * 2, 2 ** 32) : rect.horizontalPixels,
  };
  let answer = await client.ask(viewRect({ ...rect, ...place, height: scale > 1 ? 0 : 100 }));
  if (query !== undefined) answer = await client.ask({ type: 'query', id: widest(answer.lines[query]).id });
  if (override) {
    const { id } = widest(answer.lines[override.line]);
    answer = await client.ask({ type: 'view-mode', id, mode: override.mode, inherit: override.inherit });
    await client.ask({ type: 'reset-view-mode', id });
  }
  expect(answer.error).toBeUndefined();
  const withoutId = ({ id: _, ...rest }) => rest;
  return {
    max: answer.max,
    pixel: width / place.horizontalPixels,
    lines: answer.lines.map((line) => line.map(withoutId)),
    result: answer.result && withoutId(answer.result),
  };
}

export type Answer = Awaited<ReturnType<typeof answerTo>>;

/** Next.js rounds corrected time at every interval: it agrees within 1 µs and 0.1%. Rates are then rounded down. */
const nearTime = (a, b) => Math.abs(a - b) <= 100 + a / 1000;
const nearRate = (a, b) => Math.abs(a - b) <= 1 + a / 100;
const equal = (a, b) => a === b;

/** Where the order of siblings, and so every place and placeholder, is the same by definition. */
function hasSamePlaces({ rect: { viewMode, valueMode }, override }: Case): boolean {
  if (isRate(valueMode) || valueMode === 'duration' || override?.mode.includes('bottom-up')) return false;
  if (viewMode.startsWith('raw-spans')) return !isTime(valueMode) || viewMode.endsWith('by-name');
  return viewMode.endsWith('aggregated-sorted-by-name');
}

/** Returns how many boxes were compared. */
export function expectSame(asked: Case, theirs: Answer, ours: Answer): number {
  const { valueMode } = asked.rect;
  const sameWidth = isRate(valueMode) ? nearRate : valueMode === 'duration' ? nearTime : equal;
  const sameSecond = isRate(valueMode) ? nearRate : valueMode === 'cpu' ? nearTime : equal;
  const same = (a, b) =>
    sameWidth(a.w, b.w) && sameSecond(a.v, b.v) && ['cat', 't', 'c', 'k', 's', 'e'].every((key) => a[key] === b[key]);
  expect(sameWidth(theirs.max, ours.max), `the full width is ${ours.max}, not ${theirs.max}`).toBe(true);
  if (theirs.result) expectSameResult(theirs.result, ours.result);

  if (hasSamePlaces(asked)) {
    const rounded = (box, peer) => (peer && sameSecond(peer.v, box.v) ? { ...box, v: peer.v } : box);
    expect(ours.lines.map((line, y) => line.map((box, at) => rounded(box, theirs.lines[y]?.[at])))).toEqual(
      theirs.lines,
    );
    return theirs.lines.flat().length;
  }
  // Elsewhere each box too wide to become a placeholder must be on the same line in both.
  // A rate of 0 can have wide children. Which of such parents stands for the others depends on their order.
  const lineCount = isRate(valueMode) && /bottom-up(?!.*name)/.test(asked.rect.viewMode) ? 2 : undefined;
  let compared = 0;
  for (const [from, to] of [
    [theirs, ours],
    [ours, theirs],
  ]) {
    from.lines.slice(0, lineCount).forEach((line, y) => {
      const wide = line.filter((box) => box.k % 10 !== 1 && box.w > Math.max(2, 5 * from.pixel));
      const byTitle = new Map();
      for (const box of to.lines[y] ?? []) byTitle.get(box.t)?.push(box) ?? byTitle.set(box.t, [box]);
      const missing = wide.filter((box) => !byTitle.get(box.t)?.some((other) => same(box, other)));
      expect(missing.slice(0, 3), `line ${y}, only in ${from === ours ? 'ours' : "Next.js's"}`).toEqual([]);
      if (from === theirs) compared += wide.length;
    });
  }
  return compared;
}

function expectSameResult({ duration, concurrencySamples, isGraph: _, ...theirs }, ours) {
  expect(ours).toMatchObject(theirs);
  expect(nearTime(duration, ours.duration)).toBe(true);
  expect(ours.concurrencySamples).toHaveLength(concurrencySamples.length);
  const furthest = Math.max(0, ...concurrencySamples.map((value, at) => Math.abs(value - ours.concurrencySamples[at])));
  expect(furthest).toBeLessThan(0.025);
}
