import { AxeBuilder } from '@axe-core/playwright';
import { spanMeaning } from '../../diagnosis/words/index.ts';
import { expect } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const expectBox = async (page, row, fraction, text) => expect(await ui.hoverBox(page, row, fraction)).toHaveText(text);

test('every tree, order and measure', async ({ paper: { page } }) => {
  await expectBox(page, 2, 0.25, /^emit.*Duration400 ms · 50\.0%Self300 ms/);
  await expectBox(page, 2, 0.7, /^parse.*Duration250 ms · 31\.3%.*2 spans/);
  await ui.choose(page, 'Order', 'By name');
  // All three groups have two spans, so only the names can put emit first.
  await ui.choose(page, 'Measure', 'Spans');
  await expectBox(page, 2, 0.1, /^emit/);
  await expectBox(page, 2, 0.7, /^resolve/);
  await ui.choose(page, 'Measure', 'Duration');
  await ui.choose(page, 'Order', 'By start');
  await expectBox(page, 2, 0.25, /^parse/);

  await ui.choose(page, 'Order', 'By value');
  await ui.choose(page, 'Tree', 'Raw spans');
  await expectBox(page, 2, 0.7, /^parse \[project\]\/a\.js.*200 ms/);
  await ui.choose(page, 'Tree', 'Bottom-up by span');
  await expectBox(page, 1, 0.5, /^parse \[project\]\/a\.js.*200 ms/);
  await ui.choose(page, 'Tree', 'Bottom-up');
  // emit 300, parse 250, read 125, build 100, resolve 25; read was called from emit for 100 and from resolve for 25.
  await expectBox(page, 1, 0.76, /^read.*125 ms/);
  await expectBox(page, 2, 0.76, /^emit.*100 ms/);
  await expectBox(page, 2, 0.83, /^resolve.*25\.0 ms/);
  await page.getByRole('checkbox', { name: 'From the root' }).uncheck();
  await expectBox(page, 1, 0.76, /^build.*800 ms/);

  await ui.choose(page, 'Tree', 'Aggregated');
  const totals = {
    Duration: '800 ms',
    'CPU time': '1.00 s',
    Allocated: '100 MB',
    Freed: '30.0 MB',
    Persistent: '70.0 MB',
    'Allocation count': '1,000',
    Spans: '7',
    'Allocated / s': '125 MB/s',
    'Allocations / s': '1,250/s',
    'Persistent / s': '87.5 MB/s',
  };
  for (const [measure, total] of Object.entries(totals)) {
    await ui.choose(page, 'Measure', measure);
    await expect(await ui.hoverBox(page, 1, 0.01)).toContainText(measure + total);
  }
});

test('a group, its members, a tree of its own, focus and history', async ({ paper: { page, menu, clipboardText } }) => {
  await ui.clickBox(page, 2, 0.7);
  await expect(ui.fact(page, 'Group of')).toHaveText('2 spans');
  await expect(ui.fact(page, 'Average')).toHaveText('125 ms');
  await expect(ui.lines(page, 'Heaviest members')).toHaveText([/a\.js200 ms/, /b\.js50\.0 ms/]);
  await ui.lines(page, 'Heaviest members').first().click();
  await expect(ui.inspected(page)).toHaveText('parse [project]/a.js');
  await ui.button(page, 'Copy the value of layer').click();
  await expect.poll(clipboardText).toBe('Client');
  await ui.lines(page, 'Path').click();
  await expect(ui.inspected(page)).toHaveText('build');

  await ui.clickBox(page, 1, 0.5);
  await ui.choose(page, 'Its own tree', 'Raw spans');
  await expectBox(page, 2, 0.7, /^parse \[project\]\/a\.js.*200 ms/);
  await ui.button(page, 'Reset 1 own tree').click();
  await expectBox(page, 2, 0.7, /2 spans/);

  // Below a group, the raw tree lists its members; an aggregated one has nothing there.
  await ui.choose(page, 'Tree', 'Raw spans');
  await ui.choose(page, 'Its own tree', 'Aggregated');
  await expectBox(page, 3, 0.6, /^parse \[project\]\/a\.js.*200 ms/);
  await page.getByRole('checkbox', { name: 'All levels' }).check();
  await ui.settled(page);
  await expectBox(page, 2, 0.6, /2 spans/);
  await expect(await ui.hoverBox(page, 3, 0.6)).toBeHidden();
  await ui.button(page, 'Reset 1 own tree').click();
  await ui.choose(page, 'Tree', 'Aggregated');

  for (const [item, copied] of [
    ['Copy name', 'emit'],
    ['Copy path', 'build > emit'],
  ]) {
    await page.mouse.click(...(await ui.box(page, 2, 0.25)), { button: 'right' });
    await page.getByRole('menuitem', { name: item }).click();
    await expect.poll(clipboardText).toBe(copied);
  }

  const crumbs = page.getByRole('navigation', { name: 'Focus' }).getByRole('button');
  await page.mouse.dblclick(...(await ui.box(page, 2, 0.25)));
  await expect(crumbs).toHaveText(['Whole trace', 'build', 'emit']);
  await expectBox(page, 1, 0.2, /^read.*100 ms · 25\.0%/);
  await crumbs.nth(1).click();
  await expect(crumbs).toHaveCount(2);
  await menu('back');
  await expect(crumbs).toHaveCount(3);
  await ui.button(page, 'Back').click();
  await expect(crumbs).toHaveCount(1);
  await page.keyboard.press('Alt+ArrowRight');
  await expect(crumbs).toHaveCount(3);
});

test('keys walk and fit; wheel, pinch and drag move as in Perfetto', async ({ paper: { page } }) => {
  const walk = { ArrowDown: 'emit', ArrowRight: 'parse', ArrowUp: 'build' };
  await ui.clickBox(page, 1, 0.5);
  for (const [key, title] of Object.entries(walk)) {
    await page.keyboard.press(key);
    await expect(ui.inspected(page)).toHaveText(title);
  }
  await ui.clickBox(page, 2, 0.25);
  await page.keyboard.press('f');
  // Half of the graph now takes 96% of the width.
  await expect(ui.zoomLevel(page)).toHaveText('1.9×');
  await page.keyboard.press('0');
  await expect(ui.zoomLevel(page)).toBeHidden();

  await page.mouse.move(...(await ui.box(page, 2, 0.84)));
  await page.mouse.wheel(0, -120);
  await ui.settled(page);
  await expect(ui.zoomLevel(page)).toBeHidden();
  await page.keyboard.down('Control');
  for (let notch = 0; notch < 8; notch++) await page.mouse.wheel(0, -120);
  await page.keyboard.up('Control');
  // Zoomed about the pointer, resolve (6% of the whole) now reaches well to the left of it.
  await expectBox(page, 2, 0.74, /^resolve/);
  await page.mouse.wheel(-400, 0);
  await expectBox(page, 2, 0.74, /^parse/);
  await ui.drag(ui.flame(page), 0.9, 0.48);
  await expectBox(page, 2, 0.74, /^resolve/);
  await page.keyboard.down('s');
  await expect(ui.zoomLevel(page)).toBeHidden();
  await page.keyboard.up('s');
  await page.keyboard.press('w');
  await expect(ui.zoomLevel(page)).toBeVisible();

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keys' })).toContainText('Fit the selection');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();
});

test('narrow spans merge, and the canvas has a pixel for each of the screen’s', async ({ desktop, scratch }) => {
  const slivers = Array.from({ length: 5000 }, (_, index) => [`sliver ${index}`, index / 10, (index + 1) / 10]);
  const file = writeTrace(scratch, 'slivers.bin', paperSpans([['wide', 1000, 2000], ...slivers]));
  const { page } = await desktop([file], { size: ui.SIZE, density: 2 });
  await expectBox(page, 1, 0.8, /^5,000 too narrow to draw.*500 ms/);
  await ui.clickBox(page, 1, 0.8);
  await expect(ui.zoomLevel(page)).toBeVisible();
  const canvas = ui.flame(page).locator('canvas');
  expect(Number(await canvas.getAttribute('width'))).toBe(2 * (await canvas.boundingBox()).width);
});

test('the graph says what it shows, and fills its room', async ({ paper: { page } }) => {
  const legend = page.getByRole('list', { name: 'Colours' }).getByRole('listitem');
  // The last two happen to have one colour.
  await expect(legend).toHaveText(['app', 'output', 'syntax', 'disk, modules']);
  const swatch = await legend
    .nth(1)
    .locator('span')
    .first()
    .evaluate((one) => getComputedStyle(one).backgroundColor);
  const [, middle] = await ui.box(page, 2, 0);
  const painted = await ui
    .flame(page)
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement, y) => {
      const { top, height } = canvas.getBoundingClientRect();
      return [
        ...canvas.getContext('2d').getImageData(canvas.width * 0.3, ((y - top) / height) * canvas.height, 1, 1).data,
      ];
    }, middle);
  expect(swatch).toBe(`rgb(${painted.slice(0, 3).join(', ')})`);

  await expect(page.getByText('Width: share of wall-clock time')).toBeVisible();
  await ui.choose(page, 'Measure', 'CPU time');
  await expect(page.getByText('Width: CPU time of all threads')).toBeVisible();
  await ui.clickBox(page, 2, 0.2);
  await expect(ui.fact(page, 'Average')).toHaveText('200 ms CPU');

  // From 300 ms on, of the two spans of `parse` only that of a.js is left.
  await ui.drag(ui.clock(page), 0.32, 0.5);
  await expect(ui.inspected(page)).toHaveText('parse [project]/a.js');
  await expectBox(page, 2, 0.3, /^parse \[project\]\/a\.js/);
  await ui.button(page, 'Clear the range').click();

  for (const size of [{ width: 900, height: 600 }, ui.SIZE, { width: 2560, height: 1440 }]) {
    await page.setViewportSize(size);
    const drawn = async () => Number(await ui.flame(page).getAttribute('data-content-height'));
    await expect.poll(async () => (await drawn()) / (await ui.flame(page).boundingBox()).height).toBeGreaterThan(0.5);
  }
  await page.setViewportSize(ui.SIZE);
  await ui.clickBox(page, 1, 0.5);
  await page.keyboard.press('w');
  await expect(ui.zoomLevel(page)).toBeVisible();
  const rowHeight = await ui.flame(page).getAttribute('data-row-height');
  await ui.showView(page, 'Table');
  await ui.showView(page, 'Flame');
  await expect(ui.flame(page)).toHaveAttribute('data-row-height', rowHeight);
  await page.getByRole('searchbox').fill('read');
  for (const view of ['Flame', 'Table']) {
    await ui.showView(page, view);
    // Electron cannot open the blank page that axe otherwise uses.
    expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  }
});

test('a group lists all its members, and Turbopack’s names are explained', async ({ desktop, scratch }) => {
  const spans = Array.from({ length: 30 }, (_, nth) => [
    'parse ecmascript',
    40 * nth,
    41 * nth + 1,
    { name: `src/${nth}.js` },
  ]);
  const rows = paperSpans(spans).map((row) =>
    row.type === 'start' ? { ...row, category: 'turbopack_ecmascript::parse' } : row,
  );
  const { page, clipboardText } = await desktop([writeTrace(scratch, 'members.bin', rows)], { size: ui.SIZE });
  await ui.clickBox(page, 1, 0.5);
  await expect(ui.inspector(page)).toContainText(
    spanMeaning({ category: rows[0].category, title: 'parse ecmascript' }),
  );
  await expect(page.getByRole('list', { name: 'Colours' })).toHaveText('Parsing');
  await ui.button(page, '20 more of 25…').click();
  await ui.button(page, '5 more…').click();
  await expect(ui.lines(page, 'Heaviest members')).toHaveCount(30);
  await ui.button(page, 'Copy the heaviest members').click();
  await expect
    .poll(clipboardText)
    .toMatch(/^parse ecmascript src\/29\.js\t30\.0 ms\n(.*\n){28}.*src\/0\.js\t1\.00 ms$/);
});
