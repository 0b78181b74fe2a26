// Saves the overview and the chosen view as a PNG that explains itself to someone who has not seen the window.
import type { TraceSummary } from '../../../trace-store/protocol/index.ts';
import { activeTab, toast } from '../../state/app-state.ts';
import { measureOf, type Tab } from '../../state/tab.ts';
import { download } from '../../ui/controls/download.ts';
import { formatRange } from '../../ui/text/clock.ts';
import { MEASURE_NAMES } from '../../ui/text/names.ts';
import { viewById } from '../../views/list.ts';
import type { PictureKey, View } from '../../views/view.ts';
import { messagesOf } from '../banners.tsx';
import { bandsWithContent, type PixelBand } from './bands.ts';
import { repaint } from './repaint.ts';

const LONGEST_BLANK = 64;
const BLANK_MARGIN = 12;

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function keyOf({ colour, label }: PictureKey): HTMLElement {
  const swatch = element('span', 'swatch');
  swatch.style.background = colour;
  return element('span', 'picture-key', swatch, label);
}

function headingOf(tab: Tab, summary: TraceSummary, view: View): HTMLElement {
  const { title = tab.name, traces = [tab], caption, legend = [] } = view.picture?.() ?? {};
  // Also those that the user has dismissed: whoever gets the picture has not seen them.
  const warnings = traces.flatMap((trace) =>
    messagesOf(trace).map(({ text }) => (traces.length > 1 ? `${trace.name}: ${text}` : text)),
  );
  const { range } = tab.place;
  const measure = measureOf(tab);
  const facts = [
    caption,
    !view.without?.includes('measure') && `Measure: ${MEASURE_NAMES[measure]}`,
    range && !view.without?.includes('overview') && `Only ${formatRange(range, summary.start)}`,
    tab.search.text && view.findNext && `Search: ${tab.search.text}`,
  ];
  return element(
    'div',
    'picture-heading',
    element('p', 'picture-title', `${title} – ${view.label}`),
    element('p', 'muted', facts.filter(Boolean).join('  ·  ')),
    ...warnings.map((text) => element('p', 'picture-warning', text)),
    element('p', 'picture-legend', ...legend.map(keyOf)),
  );
}

function newCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  return canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
}

/** Paints an element onto a canvas, and finds the rows of pixels that are not empty. */
function paintToCanvas(subject: Element): { canvas: HTMLCanvasElement; bands: PixelBand[] } {
  // At any other density, the page's canvases would blur.
  const density = devicePixelRatio;
  const { left, top, width, height } = subject.getBoundingClientRect();
  const context = newCanvas(Math.round(width * density), Math.round(height * density));
  const { canvas } = context;
  context.fillStyle = getComputedStyle(document.documentElement).backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(density, 0, 0, density, -left * density, -top * density);
  repaint(context, subject);
  const charts = [...subject.querySelectorAll('.chart')].map((chart) => chart.getBoundingClientRect());
  const whole = charts.map((chart) => ({ top: (chart.top - top) * density, bottom: (chart.bottom - top) * density }));
  const pixels = new Uint32Array(context.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const margin = Math.round(BLANK_MARGIN * density);
  return { canvas, bands: bandsWithContent(pixels, canvas.width, LONGEST_BLANK * density, margin, whole) };
}

function compose(heading: HTMLElement, subject: Element): HTMLCanvasElement {
  // The page lays the heading out. It is gone again before the next frame.
  heading.style.width = `${subject.getBoundingClientRect().width}px`;
  document.body.append(heading);
  const parts = [paintToCanvas(heading), paintToCanvas(subject)];
  heading.remove();
  const strips = parts.flatMap(({ canvas, bands }) =>
    bands.map(({ top, bottom }) => ({ canvas, top, rows: bottom - top })),
  );
  const { width } = parts[1].canvas;
  const context = newCanvas(
    width,
    strips.reduce((sum, { rows }) => sum + rows, 0),
  );
  let y = 0;
  for (const { canvas, top, rows } of strips) {
    context.drawImage(canvas, 0, top, width, rows, 0, y, width, rows);
    y += rows;
  }
  return context.canvas;
}

export function savePicture(): void {
  const tab = activeTab();
  const summary = tab?.status.summary;
  const subject = document.querySelector('.picture');
  if (!tab || !summary || !subject) {
    toast('There is no view to save yet.');
    return;
  }
  const view = viewById(tab.place.view, summary);
  compose(headingOf(tab, summary, view), subject).toBlob((blob) => {
    if (!blob) return toast('The picture could not be made. Try a smaller window.');
    const href = URL.createObjectURL(blob);
    download(href, `${tab.name}-${view.id}.png`);
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
