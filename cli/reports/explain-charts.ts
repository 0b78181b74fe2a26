// The charts of the HTML answer: the phases, and under them memory, pressure and busy threads, all on one clock.
// The lines are SVG that stretches to any width; all lettering is HTML, so that it keeps its size.

import { formatWallTime, growthOf, keeperOf, leadingMemory } from '../../diagnosis/index.ts';
import { type Explanation, formatBytes, formatNumber, type Queries, type TimeRange } from '../../trace-store/index.ts';
import { escaped } from './document-html.ts';

interface PlottedLine {
  name: string;
  /** The class that gives it its colour and its dashes. */
  look: string;
  time: Float64Array;
  value: Float64Array | null | undefined;
}

const POINTS = 500;
const THREAD_PARTS = 250;
const [WIDTH, HEIGHT] = [1000, 100];
const MOST_TICKS = 7;
/** A phase with less of the width has no room for a letter. */
const LEAST_LABELLED = 0.04;

const shareOf = (time: number, { from, to }: TimeRange): number =>
  Math.min(1, Math.max(0, (time - from) / (to - from)));
const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;

function band(className: string, { from, to }: TimeRange, clock: TimeRange, title: string, label = ''): string {
  const [left, width] = [shareOf(from, clock), shareOf(to, clock) - shareOf(from, clock)];
  const place = `left:${percent(left)};width:${percent(width)}`;
  const text = width < LEAST_LABELLED ? '' : escaped(label);
  return `<span class="${className}" style="${place}" title="${escaped(title)}">${text}</span>`;
}

/** A gap in the values breaks the line. */
function pathOf(time: Float64Array, value: Float64Array, clock: TimeRange, top: number): string {
  let path = '';
  value.forEach((one, index) => {
    if (Number.isNaN(one)) return;
    const [x, y] = [shareOf(time[index], clock) * WIDTH, (1 - one / top) * HEIGHT];
    path += `${index > 0 && !Number.isNaN(value[index - 1]) ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`;
  });
  return path;
}

const row = (className: string, legend: string, plot: string): string =>
  `<div class="row ${className}"><div class="legend">${legend}</div><div class="plot">${plot}</div></div>`;

/** Nothing if the trace has none of the lines. The scale runs from 0 to the highest value, or to `leastTop`. */
function chart(
  lines: PlottedLine[],
  format: (value: number) => string,
  clock: TimeRange,
  leastTop: number,
  marks = '',
) {
  const drawn = lines.flatMap(({ value, ...line }) => {
    const known = value?.filter((one) => !Number.isNaN(one));
    return value && known?.length ? [{ ...line, value, most: known.reduce((a, b) => Math.max(a, b)) }] : [];
  });
  if (drawn.length === 0) return '';
  const top = Math.max(leastTop, ...drawn.map(({ most }) => most));
  const keys = drawn.map(
    ({ name, look, most }) => `<p><i class="${look}"></i>${name} <b>up to ${format(most)}</b></p>`,
  );
  const paths = drawn.map(({ look, time, value }) => `<path class="${look}" d="${pathOf(time, value, clock, top)}"/>`);
  const label = drawn.map(({ name }) => name).join(', ');
  const svg = `<svg role="img" aria-label="${label}" viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none">`;
  return row(
    `chart ${drawn[0].look}`,
    keys.join('') + (marks && '<p><i class="rise"></i>The largest rises</p>'),
    `${marks}${svg}${paths.join('')}</svg>`,
  );
}

function ruler(wallUs: number): string {
  const unit = wallUs > 2e8 ? 6e7 : 1;
  const least = wallUs / MOST_TICKS / unit;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power * unit;
  const ticks = Array.from({ length: Math.ceil((wallUs / step) * 0.95) }, (_, index) => index * step);
  const label = (time: number) => (unit > 1 ? `${formatNumber(time / unit)} min` : `${formatNumber(time / 1e6)} s`);
  return row('ruler', '', ticks.map((at) => `<span style="left:${percent(at / wallUs)}">${label(at)}</span>`).join(''));
}

export function chartsHtml(queries: Queries, { start, wallUs, phases, rises }: Explanation): string {
  if (!(wallUs > 0)) return '';
  const clock = { from: start, to: start + wallUs };
  const summary = queries.ask('summary', {});
  const samples = queries.ask('samples', { ...clock, limit: POINTS });
  const { time, memory, pressure } = samples;
  const leading = leadingMemory(samples, queries.ask('processMemory', { ...clock, limit: POINTS }), summary);
  const busy = summary.cpuUs === null ? null : queries.ask('concurrency', { ...clock, parts: THREAD_PARTS });
  const middles = Float64Array.from(busy ?? [], (_, part) => start + ((part + 0.5) / THREAD_PARTS) * wallUs);

  const phaseBands = phases.map((phase) => {
    const label = `${phase.name} ${formatWallTime(phase.to - phase.from)}`;
    return band('phase', phase, clock, label, label);
  });
  const riseBands = rises.map((rise) => band('rise', rise, clock, `${growthOf(rise)}: ${keeperOf(rise)}`));
  const heap = summary.memoryKind === 'heap' && leading.value !== memory ? memory : null;
  const memoryLines: PlottedLine[] = [
    { ...leading, look: 'memory' },
    { name: 'Heap', look: 'second', time, value: heap },
  ];
  const rows = [
    ruler(wallUs),
    phases.length > 0 ? row('phases', 'Phases', phaseBands.join('')) : '',
    chart(memoryLines, formatBytes, clock, 1, riseBands.join('')),
    chart(
      [{ name: 'Pressure', look: 'pressure', time, value: pressure }],
      (value) => `${formatNumber(value)} of 100`,
      clock,
      100,
    ),
    chart([{ name: 'Busy threads', look: 'threads', time: middles, value: busy }], (n) => n.toFixed(1), clock, 1),
  ];
  return `<figure>${rows.join('\n')}</figure>`;
}
