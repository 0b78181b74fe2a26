import { expect } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const count = (page) => page.getByRole('status', { name: 'Matches' });
const results = (page) => ui.lines(page, 'Matching spans');

test('a search lists its spans with their costs, and lands on each', async ({ paper: { page, menu } }) => {
  expect(await ui.colourfulness(page, 2, 0.25)).toBeGreaterThan(20);
  await menu('find');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await page.keyboard.type('.JS parse');
  await expect(count(page)).toHaveText('2 matches');
  await expect(results(page)).toHaveText([/a\.js200 ms$/, /b\.js50\.0 ms$/]);
  await expect(page.getByRole('region', { name: 'Matching spans' })).toContainText('250 ms · 31.3%');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeLessThan(12);
  expect(await ui.colourfulness(page, 2, 0.7)).toBeGreaterThan(20);
  for (const [key, place, file] of [
    ['Enter', '1 of 2', 'a.js'],
    ['Enter', '2 of 2', 'b.js'],
    ['Enter', '1 of 2', 'a.js'],
    ['Shift+Enter', '2 of 2', 'b.js'],
  ]) {
    await page.keyboard.press(key);
    await expect(count(page)).toHaveText(place);
    await expect(ui.inspected(page)).toHaveText(`parse [project]/${file}`);
  }
  await results(page).first().click();
  await expect(count(page)).toHaveText('1 of 2');

  // A group lists only the members that match; in the table, where only they count, one of them is that span.
  await page.getByRole('searchbox').fill('server');
  await ui.clickBox(page, 2, 0.7);
  await expect(ui.fact(page, 'Matching')).toHaveText('1 span');
  await expect(ui.lines(page, 'Heaviest matches')).toHaveText([/b\.js50\.0 ms/]);
  await ui.showView(page, 'Table');
  await ui.tableRows(page).click();
  await expect(ui.inspected(page)).toHaveText('parse [project]/b.js');
  await expect(ui.figures(page, 'Duration')).toHaveText(['50.0 ms', '50.0 ms']);
});

test('filters light up and hide, hold in the table, and say where they do not', async ({ paper: { page } }) => {
  await ui.button(page, 'Filters').click();
  await page.getByLabel('Duration: limit').fill('300');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeGreaterThan(20);
  expect(await ui.colourfulness(page, 2, 0.7)).toBeLessThan(12);
  await page.getByLabel('Duration: limit').fill('');
  await page.getByLabel('Count: limit').fill('1');
  expect(await ui.colourfulness(page, 2, 0.25)).toBeLessThan(12);
  expect(await ui.colourfulness(page, 2, 0.7)).toBeGreaterThan(20);
  await page.getByLabel('Hide what does not match').check();
  await page.keyboard.press('Escape');

  const trail = page.getByRole('region', { name: 'Transforms and filters' });
  await ui.showView(page, 'Table');
  await expect(ui.tableRows(page)).toHaveText([/^parse/, /^read/]);
  await ui.showView(page, 'Threads');
  await expect(trail).toContainText('This view does not apply:Count above 1');
  await ui.button(trail, 'Undo “Count above 1”').click();
  await ui.showView(page, 'Flame');

  await page.getByRole('searchbox').fill('resolve');
  await expect(await ui.hoverBox(page, 2, 0.02)).toHaveText(/^resolve/);
  await page.getByRole('searchbox').fill('nowhere');
  await expect(page.getByRole('heading', { name: 'No matches' })).toBeVisible();
});

test('a regular expression finds, and a bad one says what is wrong', async ({ desktop, scratch }) => {
  const spans = [
    ['load.js', 0, 10],
    ['load.css', 10, 30],
    ['unload.js', 30, 60],
    [`${'a'.repeat(60)}!`, 60, 70],
  ];
  const { page } = await desktop([writeTrace(scratch, 'names.bin', paperSpans(spans))], { size: ui.SIZE });
  await ui.button(page, 'Regular expression').click();
  const fault = page.getByRole('region', { name: 'Matching spans' }).getByRole('alert');
  await page.keyboard.type('(');
  await expect(fault).toHaveText('Not a regular expression: unterminated group.');
  await page.getByRole('searchbox').fill('(a+)+$');
  await expect(fault).toContainText('takes too long');
  await expect(count(page)).toHaveText('Too slow');
  await page.getByRole('searchbox').fill('^load\\.(js|css)');
  await expect(results(page)).toHaveText(['load.css20.0 ms', 'load.js10.0 ms']);
});
