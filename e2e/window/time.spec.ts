// The overview, time ranges, the threads and the table.
import { expect } from '../support/index.ts';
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

test('one action goes to each peak, and a selection shades its time', async ({ paper: { page, menu } }) => {
  await ui.clickBox(page, 2, 0.25);
  await expect(ui.inspected(page)).toHaveText('emit');
  const [shade, whole] = [await page.locator('.selection-shade').boundingBox(), await ui.clock(page).boundingBox()];
  expect((shade.x - whole.x) / whole.width).toBeCloseTo(0.6);
  expect(shade.width / whole.width).toBeCloseTo(0.4);

  // The last quarter of the rise from 100 to 500 MB starts above 400, which memory passed after 700 ms.
  await ui.button(page, 'Zoom to the memory peak').click();
  await expect(ui.rangeChip(page)).toHaveText('700 ms – 900 ms');
  await expect(ui.figures(page, 'Allocated')).toHaveText(['60.0 MB', '60.0 MB']);
  await expect(ui.chart(ui.overview(page), 'Pressure')).toHaveAccessibleName(/peaks at 0\./);
  await menu('zoom-to-pressure-peak');
  await expect(ui.rangeChip(page)).toHaveText('200 ms – 300 ms');
  await expect(ui.chart(ui.overview(page), 'Pressure')).toHaveAccessibleName(/peaks at 40\./);
  await menu('reset-zoom');
  await expect(ui.rangeChip(page)).toBeHidden();
});

test('threads stand on the overview’s axis, and a click selects in every view', async ({ paper: { page, menu } }) => {
  await menu('show-threads');
  await expect(page.getByRole('list', { name: /^Threads/ }).getByRole('listitem')).toHaveText([/80\.0%$/, /20\.0%$/]);
  const [above, below] = [await ui.clock(page).boundingBox(), await ui.timeline(page).boundingBox()];
  expect([below.x, below.width]).toEqual([above.x, above.width]);

  await page.mouse.click(...(await ui.pointOn(ui.timeline(page), 0.15, 96)));
  await expect(page.getByRole('tooltip')).toHaveText(/^parse \[project\]\/b\.js.*100 ms.*100 ms – 200 ms/);
  await expect(ui.inspected(page)).toHaveText('parse [project]/b.js');
  await page.keyboard.press('ArrowRight');
  await expect(ui.inspected(page)).toHaveText('resolve');
  await page.keyboard.press('ArrowUp');
  await expect(ui.inspected(page)).toHaveText('parse [project]/a.js');
  await ui.showView(page, 'Table');
  await expect(page.getByRole('row', { selected: true })).toHaveText(/^parse/);

  await ui.showView(page, 'Threads');
  const stretches = ui.lines(page, 'Only one thread busy');
  await expect(stretches).toHaveText([/^400 ms0\.60 s – 1\.00 semit/, /^100 ms/, /^100 ms/]);
  await stretches.first().click();
  await expect(ui.inspected(page)).toHaveText('emit');
  await expect(ui.chart(ui.overview(page), 'Concurrency')).toHaveAccessibleName(/peaks at 1\.0/);
});

test('the table sorts, filters, and lists callers and callees', async ({ paper: { page } }) => {
  await page.keyboard.press('3');
  const names = ui.tableRows(page).locator('.span-name-end');
  await expect(names).toHaveText(['emit', 'parse', 'read', 'build', 'resolve']);
  const parse = ui.tableRows(page).nth(1).getByRole('gridcell');
  await expect(parse).toContainText(['2', '250 ms 31.3%', '250 ms 31.3%', '400 ms', '400 ms', '40.0 MB', '40.0 MB']);
  await ui.button(page, 'Duration Total').click();
  await expect(names).toHaveText(['build', 'emit', 'parse', 'read', 'resolve']);
  await ui.button(page, 'Duration Total').click();
  await expect(names).toHaveText(['resolve', 'read', 'parse', 'emit', 'build']);

  await page.getByRole('grid').press('ArrowDown');
  await expect(ui.lines(page, 'Callers')).toHaveText(['build×150.0 ms']);
  await expect(ui.lines(page, 'Callees')).toHaveText(['read×125.0 ms']);
  await ui.lines(page, 'Callees').click();
  await expect(ui.lines(page, 'Callers')).toHaveText(['emit×1100 ms', 'resolve×125.0 ms']);

  await page.getByRole('searchbox').fill('b.js');
  await expect(ui.tableRows(page)).toHaveText([/^parse.*50\.0 ms/]);
  await ui.tableRows(page).getByRole('rowheader').dblclick();
  await expect(page.getByRole('combobox', { name: 'Tree', exact: true })).toHaveValue('bottom-up');
  await expect(await ui.hoverBox(page, 1, 0.5)).toHaveText(/^build.*250 ms/);
});

test('a series that is not recorded says so, and is not drawn', async ({ desktop, scratch }) => {
  const { page } = await desktop([writeTrace(scratch, 'bare.bin', paperSpans([['only', 0, 5]]))], { size: ui.SIZE });
  await expect(ui.overview(page).getByText('Not recorded in this trace')).toHaveCount(2);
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
  await page.mouse.move(...(await ui.pointOn(ui.timeline(page), 1 / 3, 40)));
  await expect(readings(page).first()).toHaveText('Heap9.00 MB');

  await page.getByRole('searchbox').fill('brief');
  await page.keyboard.press('Enter');
  await expect(ui.inspected(page)).toHaveText('brief');
  await page.mouse.move(...(await ui.pointOn(ui.timeline(page), 0.5, 40)));
  await expect(page.getByRole('tooltip')).toHaveText(/^brief.*5 µs.*1:00:00\.000000 – 1:00:00\.000005$/);
  await expect(readings(page).first()).toHaveText('Heap1.00 MB');
});
