// The overview and time ranges.
import { expect, fixture } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const readings = (page) => ui.overview(page).locator('.legend');

test('one cursor reads every chart, and a dragged range narrows every view', async ({ paper: { page } }) => {
  await expect(readings(page)).toHaveText(['Heap500 MB', 'Pressure40', 'Concurrency2.0']);
  await page.mouse.move(...(await ui.pointOn(ui.clock(page), 0.21, 50)));
  await expect(readings(page)).toHaveText(['Heap140 MB', 'Pressure20', 'Concurrency2.0']);

  // From the idle middle to the end: only emit and its read.
  await ui.drag(ui.clock(page), 0.5, 1.02);
  await expect(ui.figures(page, 'CPU time')).toHaveText(['400 ms']);
  await expect(ui.figures(page, 'Allocated')).toHaveText(['60.0 MB']);
  await expect(await ui.hoverBox(page, 2, 0.9)).toHaveText(/^emit.*400 ms · 100%/);
  await ui.showView(page, 'Table');
  await expect(ui.tableRows(page).first()).toHaveText(/^emit.*300 ms 75\.0%/);
  await expect(ui.tableRows(page).filter({ hasText: 'resolve' })).toHaveCount(0);
  await ui.button(page, 'Back').click();
  await expect(ui.rangeChip(page)).toBeHidden();
  await expect(ui.figures(page, 'CPU time')).toHaveText(['1.00 s']);

  // The keyboard marks 100 to 200 ms, in steps of a fiftieth.
  await page.mouse.move(0, 0);
  await ui.clock(page).focus();
  for (const key of [...Array(5).fill('ArrowRight'), ...Array(5).fill('Shift+ArrowRight')])
    await page.keyboard.press(key);
  await expect(ui.rangeChip(page)).toHaveText('100 ms – 200 ms');
  await expect(ui.figures(page, 'CPU time')).toHaveText(['200 ms']);
  await expect(ui.figures(page, 'Allocated')).toHaveText(['10.0 MB']);
});

test('one action goes to the largest rise or the highest pressure, and a selection shades its time', async ({
  paper: { page, menu },
}) => {
  await ui.clickBox(page, 2, 0.25);
  await expect(ui.inspected(page)).toHaveText('emit');
  await ui.settled(page);
  const [shade, whole] = [await page.locator('.selection-shade').boundingBox(), await ui.clock(page).boundingBox()];
  expect((shade.x - whole.x) / whole.width).toBeCloseTo(0.6);
  expect(shade.width / whole.width).toBeCloseTo(0.4);

  // Memory rises by 60 MB, stays level from 300 to 600 ms, and then rises by 340 MB.
  await ui.button(page, 'Zoom to the largest rise in memory').click();
  await expect(ui.rangeChip(page)).toHaveText('600 ms – 900 ms');
  await expect(ui.figures(page, 'Allocated')).toHaveText(['60.0 MB', '60.0 MB']);
  await expect(ui.chart(ui.overview(page), 'Pressure')).toHaveAccessibleName(/peaks at 0\./);
  await menu('zoom-to-pressure-peak');
  await expect(ui.rangeChip(page)).toHaveText('200 ms – 300 ms');
  await expect(ui.chart(ui.overview(page), 'Pressure')).toHaveAccessibleName(/peaks at 40\./);
  await menu('reset-zoom');
  await expect(ui.rangeChip(page)).toBeHidden();
});

test('a series that is not recorded says how to record it, and is not drawn', async ({ desktop, scratch }) => {
  const { page } = await desktop([writeTrace(scratch, 'bare.bin', paperSpans([['only', 0, 5]]))], { size: ui.SIZE });
  await expect(ui.overview(page)).toContainText(/Memory, Pressure.*Not recorded.*spanscope record -- next build/);
  await expect(ui.overview(page).getByRole('img')).toHaveAccessibleName(/^Concurrency chart/);
  await page.keyboard.press('m');
  await expect(page.getByText('This trace does not record memory.')).toBeVisible();
});

test('zooming goes from hours to microseconds, and brings finer samples', async ({ desktop, scratch }) => {
  const hourMs = 3_600_000;
  const spans = paperSpans([
    ['long', 0, hourMs],
    ['brief', hourMs, hourMs + 0.005],
    ['longer', hourMs + 0.005, 3 * hourMs],
  ]);
  // One a second, and only that at the hour is low: too narrow a dip for the whole chart, which keeps the peaks.
  const samples = Array.from({ length: 10_800 }, (_, second) => ({
    type: 'sample',
    time: second * 1e6,
    memory: second === 3600 ? 1e6 : 9e6,
    pressure: 1,
  }));
  const { page } = await desktop([writeTrace(scratch, 'hours.bin', [...spans, ...samples])], { size: ui.SIZE });
  await ui.showView(page, 'Threads');
  await page.mouse.move(...(await ui.pointOn(ui.timeline(page), 1 / 3, 27)));
  await expect(readings(page).first()).toHaveText('Heap9.00 MB');

  await page.getByRole('searchbox').fill('brief');
  await page.keyboard.press('Enter');
  await expect(ui.inspected(page)).toHaveText('brief');
  await page.mouse.move(...(await ui.pointOn(ui.timeline(page), 0.5, 27)));
  await expect(page.getByRole('tooltip')).toHaveText(/^brief.*5 µs.*1:00:00\.000000 – 1:00:00\.000005$/);
  await expect(readings(page).first()).toHaveText('Heap1.00 MB');
});

test('each chart says what it shows, and low pressure can be seen', async ({ desktop }) => {
  const { page } = await desktop([fixture('build-16.5')], { size: ui.SIZE });
  await expect(readings(page)).toContainText([/^Footprint/, 'Heap463 MB', 'Pressure14']);
  const heightDrawn = (canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return 1 - Math.floor(data.findIndex((value, at) => at % 4 === 3 && value > 0) / 4 / canvas.width) / canvas.height;
  };
  await expect
    .poll(() => ui.chart(ui.overview(page), 'Pressure').locator('canvas').evaluate(heightDrawn))
    .toBeGreaterThan(0.5);

  for (const [name, says] of [
    ['Memory', /^Footprint is the resident memory.*Heap is the bytes that Turbopack.*spanscope record/],
    ['Pressure', /Linux.*waited for memory.*is high.*Windows.*macOS/],
    ['Concurrency', /average number of spans.*Workers/],
  ] as const) {
    await ui.button(ui.overview(page), `About the ${name} chart`).click();
    await expect(page.getByRole('dialog')).toHaveText(says);
    await page.keyboard.press('Escape');
    await expect(ui.button(ui.overview(page), `About the ${name} chart`)).toBeFocused();
  }
});

test('a minimap keeps the whole trace in sight while zoomed, and moves the view', async ({ paper: { page } }) => {
  const minimap = page.getByRole('slider', { name: 'Time in view' });
  const inView = (text: string) => expect(minimap).toHaveAttribute('aria-valuetext', text);
  await ui.drag(ui.clock(page), 0.2, 0.38);
  await expect(minimap).toBeHidden();
  // The range then takes nine tenths of the width.
  await page.keyboard.press('f');
  await inView('190 ms – 390 ms');
  await expect(minimap.locator('.chart canvas')).toHaveCount(2);
  const isVeiled = (frame: HTMLCanvasElement) =>
    [0.1, 0.3, 0.5].map((share) => frame.getContext('2d').getImageData(share * frame.width, 10, 1, 1).data[3] > 0);
  await expect.poll(() => minimap.locator('canvas').last().evaluate(isVeiled)).toEqual([true, false, true]);
  for (const [share, cursor] of [
    [0.1, 'pointer'],
    [0.19, 'ew-resize'],
    [0.3, 'grab'],
  ] as const) {
    await page.mouse.move(...(await ui.pointOn(minimap, share, 10)));
    await expect(minimap).toHaveCSS('cursor', cursor);
  }

  // A pixel is a little over a millisecond.
  await ui.drag(minimap, 0.3, 1, 10);
  await inView('0.80 s – 1.00 s');
  await ui.drag(minimap, 0.8, 0.5, 10);
  await inView('0.50 s – 1.00 s');
  await expect(readings(page).nth(1)).toHaveText('Pressure0');
  await minimap.press('ArrowLeft');
  await expect(minimap).toHaveAttribute('aria-valuetext', /^37\d ms – 87\d ms$/);
  await page.mouse.click(...(await ui.pointOn(minimap, 0.1, 10)));
  await expect(minimap).toHaveAttribute('aria-valuetext', /^0 ms – (499|500|501) ms$/);
  await ui.button(page, 'Show the whole timeline').click();
  await expect(minimap).toBeHidden();
});
