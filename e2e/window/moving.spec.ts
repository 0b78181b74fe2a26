// What the Threads view draws during a zoom or a pan, and after it.
import { expect } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const canvasOf = (page) => ui.timeline(page).locator('canvas');

/** One step a frame. */
const wheel = (page, count: number, step: WheelEventInit) =>
  ui.timeline(page).evaluate(
    async (surface, [count, step]) => {
      const clientX = surface.getBoundingClientRect().left + surface.clientWidth / 2;
      for (let made = 0; made < count; made++) {
        surface.dispatchEvent(new WheelEvent('wheel', { clientX, ...step }));
        await new Promise(requestAnimationFrame);
      }
    },
    [count, step] as const,
  );

/** 4,000 spans of two names, with a pause from 400 to 600 ms, and then one long span until 1,200 ms. */
function crowdedTrace(scratch: string) {
  const brief = Array.from({ length: 5000 }, (_, nth) => [nth % 3 ? 'one' : 'other', nth / 5, (nth + 1) / 5]);
  const spans = [...brief.filter(([, from]) => from < 400 || from >= 600), ['long', 1000, 1200]];
  return writeTrace(scratch, 'crowded.bin', paperSpans(spans));
}

test('after a zoom and a pan, the picture is the one that their address shows', async ({ served, scratch }) => {
  const { page } = await served([crowdedTrace(scratch)]);
  await ui.showView(page, 'Threads');
  await wheel(page, 12, { ctrlKey: true, deltaY: -2.5 });
  await wheel(page, 12, { deltaX: -15 });
  // Too little to ask anew on the way, so only the rest can make it sharp.
  await wheel(page, 3, { ctrlKey: true, deltaY: -2.5 });
  const minimap = page.getByRole('slider', { name: 'Time in view' });
  await ui.settled(page);
  const inView = await minimap.getAttribute('aria-valuetext');
  await expect.poll(() => page.url()).toContain('clockZoom');
  const other = await page.context().newPage();
  await other.setViewportSize(page.viewportSize());
  await expect(async () => {
    await other.goto('about:blank');
    await other.goto(page.url());
    await ui.settled(other);
    expect(await other.getByRole('slider', { name: 'Time in view' }).getAttribute('aria-valuetext')).toBe(inView);
    const [moved, opened] = await Promise.all(
      [page, other].map((one) => canvasOf(one).evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL())),
    );
    expect(moved === opened).toBe(true);
  }).toPass({ timeout: 20_000 });
});

test('thousands of boxes look as a few do', async ({ desktop, scratch }) => {
  const { page, resize } = await desktop([crowdedTrace(scratch)], { size: { width: 1280, height: 500 } });
  await ui.showView(page, 'Threads');
  const colours = () =>
    canvasOf(page).evaluate((canvas: HTMLCanvasElement) => {
      const context = canvas.getContext('2d');
      const column = (share) => [...context.getImageData(share * canvas.width, 0, 1, 40).data];
      return { pause: column(0.47), long: column(0.92), crowd: column(0.2) };
    });
  await canvasOf(page).evaluate((canvas: HTMLCanvasElement) => {
    const context = canvas.getContext('2d');
    const { putImageData } = context;
    context.putImageData = (...given) => {
      canvas.dataset.inBulk = '';
      putImageData.apply(context, given);
    };
  });
  await ui.button(page, 'Unfold all tracks').click();
  await expect(canvasOf(page)).toHaveAttribute('data-in-bulk');
  await ui.settled(page);
  const crowded = await colours();
  expect(crowded.crowd).not.toEqual(crowded.pause);
  expect(crowded.long).not.toEqual(crowded.pause);

  // A far larger canvas has room for a rectangle a box.
  await resize(1280, 2160);
  await ui.settled(page);
  await canvasOf(page).evaluate((canvas) => delete canvas.dataset.inBulk);
  await ui.button(page, 'Unfold all tracks').click();
  await ui.settled(page);
  await expect(canvasOf(page)).not.toHaveAttribute('data-in-bulk');
  expect(await colours()).toEqual(crowded);
});

test('a held key draws each of its steps', async ({ paper: { page } }) => {
  await ui.showView(page, 'Threads');
  await page.keyboard.down('w');
  const { steps, drawn } = await canvasOf(page).evaluate(async (canvas: HTMLCanvasElement) => {
    const counts = { steps: 0, drawn: 0 };
    const context = canvas.getContext('2d');
    const { fillRect } = context;
    context.fillRect = (x, y, width, height) => {
      if (height === canvas.height && width === canvas.width) counts.drawn++;
      fillRect.call(context, x, y, width, height);
    };
    await new Promise((done) =>
      new MutationObserver(() => ++counts.steps === 40 && done(null)).observe(document.body, {
        subtree: true,
        attributeFilter: ['aria-valuetext'],
      }),
    );
    return { ...counts };
  });
  await page.keyboard.up('w');
  expect(drawn).toBeGreaterThanOrEqual(steps - 2);
});
