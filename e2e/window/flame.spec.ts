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
    ['Copy name', 'output emit'],
    ['Copy path', 'app build > output emit'],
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

test('search lights up, counts, jumps, filters and hides', async ({ paper: { page, menu } }) => {
  const matches = page.getByRole('status', { name: 'Matches' });
  expect(await ui.colourfulness(page, 2, 0.25)).toBeGreaterThan(20);
  await menu('find');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await page.keyboard.type('READ');
  await expect(matches).toHaveText('2 spans · 15.6%');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeLessThan(12);
  expect(await ui.colourfulness(page, 3, 0.06)).toBeGreaterThan(20);
  for (const [key, duration] of [
    ['Enter', '100 ms'],
    ['Enter', '25.0 ms'],
    ['Shift+Enter', '100 ms'],
  ]) {
    await page.keyboard.press(key);
    await expect(ui.figures(page, 'Duration')).toHaveText([duration, duration]);
  }

  await page.getByRole('searchbox').fill('client');
  await expect(matches).toHaveText('1 span · 25.0%');
  await ui.button(page, 'Clear the search').click();

  await ui.button(page, 'Filters').click();
  await page.getByLabel('Duration: limit').fill('300');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeGreaterThan(20);
  expect(await ui.colourfulness(page, 2, 0.7)).toBeLessThan(12);
  await page.getByLabel('Duration: limit').fill('');
  await page.getByLabel('Count: limit').fill('1');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeLessThan(12);
  expect(await ui.colourfulness(page, 2, 0.7)).toBeGreaterThan(20);
  await page.getByLabel('Count: limit').fill('');
  await page.getByLabel('Hide what does not match').check();
  await page.keyboard.press('Escape');

  await page.getByRole('searchbox').fill('resolve');
  await expectBox(page, 2, 0.02, /^resolve/);
  await page.getByRole('searchbox').fill('nowhere');
  await expect(page.getByRole('heading', { name: 'No matches' })).toBeVisible();
});

test('narrow spans merge, and the canvas has a pixel for each of the screen’s', async ({ desktop, scratch }) => {
  const slivers = Array.from({ length: 5000 }, (_, index) => [`sliver ${index}`, index / 10, (index + 1) / 10]);
  const file = writeTrace(scratch, 'slivers.bin', paperSpans([['wide', 1000, 2000], ...slivers]));
  const { page } = await desktop([file], { size: ui.SIZE, switches: ['--force-device-scale-factor=2'] });
  await expectBox(page, 1, 0.8, /^5,000 too narrow to draw.*500 ms/);
  await ui.clickBox(page, 1, 0.8);
  await expect(ui.zoomLevel(page)).toBeVisible();
  const canvas = ui.flame(page).locator('canvas');
  expect(Number(await canvas.getAttribute('width'))).toBe(2 * (await canvas.boundingBox()).width);
});
