// paper-builds.ts works out the figures.
import { resolve } from 'node:path';
import { BUILD, EDITS } from '../../trace-store/queries/testing/paper-builds.ts';
import { expect, test } from '../support/index.ts';
import { expectAccessible, only, rows, section, written } from './explained.ts';
import { button, clock, drag, figures, hoverBox, inspected, rangeChip, SIZE, showView } from './parts.ts';

test('each finding of a build leads to its spans, and Back returns', async ({ desktop, scratch }) => {
  const { page, menu } = await desktop(written(scratch, { 'build.bin': BUILD }), { size: SIZE });
  await expect(inspected(page)).toBeVisible();
  await menu('show-findings');
  await section(page, 'Packages').click();
  await button(page, 'CPU time').click();
  await expect(rows(page, 'Packages').first()).toHaveText(/^3.*310 ms 27\.0%26\.0 MBreact$/);
  await expectAccessible(page);

  await button(page, 'react').focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(only(page)).toHaveText('Only react-dom');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('300 ms');
  await expect(figures(page, 'CPU time')).toHaveText(['300 ms', '300 ms']);
  await button(page, 'Show all spans').click();
  await expect(await hoverBox(page, 0, 0.4)).toContainText('1.15 s');
  await menu('back');
  await menu('back');

  await button(page, 'Allocated').click();
  await expect(rows(page, 'Packages').locator('th').first()).toHaveText('react-dom');
  await section(page, 'Modules').click();
  await page.getByRole('combobox', { name: 'Package' }).selectOption('@scope/ui');
  await expect(rows(page, 'Modules').locator('th')).toHaveText(['node_modules/@scope/ui/button.js']);
  await rows(page, 'Modules').click();
  await expect(await hoverBox(page, 0, 0.5)).toContainText('30.0 MB');
  await menu('back');

  await section(page, 'Pressure peak').click();
  await rows(page, 'Climb to the pressure peak').first().click();
  await expect(rangeChip(page)).toContainText('200 ms – 300 ms');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('5.00 MB');
  await menu('back');

  await section(page, 'One thread busy').click();
  await rows(page, 'Periods with one thread busy').first().click();
  await expect(inspected(page)).toContainText('react/index.js');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('250 ms');
  await menu('back');

  await section(page, 'Why tasks ran').click();
  await expect(page.getByText('spanscope record --tasks -- next dev')).toBeVisible();

  // About 810 to 940 ms, in which only `emit` ran.
  await section(page, 'Counters').click();
  await expect(rows(page, 'Counters')).toHaveCount(2);
  await drag(clock(page), 0.82, 0.95);
  await expect(rows(page, 'Counters')).toHaveText([/files.*emit/]);
});

test('executions and edits lead to their spans', async ({ desktop, scratch }) => {
  const { page, menu } = await desktop(written(scratch, { 'edits.bin': EDITS }), { size: SIZE });
  await button(page, 'Findings').click();
  await expect(section(page, 'Why tasks ran')).toContainText('3 of 7 ran again');
  await section(page, 'Why tasks ran').click();
  await expectAccessible(page);
  await rows(page, 'Task executions').first().click();
  await expect(only(page)).toHaveText('Only parse (invalidated)');
  await expect(await hoverBox(page, 2, 0.5)).toContainText(/parse.*42\.0 ms.*2 spans/);
  await menu('back');

  await section(page, 'File changes').click();
  await rows(page, 'File changes').last().click();
  await expect(await hoverBox(page, 0, 0.5)).toContainText(/file change.*14\.0 ms/);
  await menu('back');
  await button(page, 'What it set off').first().click();
  await expectAccessible(page);
  await rows(page, 'File changes').filter({ hasText: 'transform' }).click();
  await expect(inspected(page)).toHaveText('transform [project]/a.js');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('20.0 ms');
});

test('the lists can be searched and copied, and say what does not hold in them', async ({ desktop, scratch }) => {
  const { page, clipboardText } = await desktop(written(scratch, { 'build.bin': BUILD }), {
    size: SIZE,
    view: 'first',
  });
  const search = page.getByRole('searchbox');
  // The answer is not searched, and no file of the user's matches.
  await search.fill('react');
  await expect(rows(page, 'Packages').locator('th')).toHaveText(['react', 'react-dom']);
  const cutNames = (row: Element) =>
    [...row.querySelectorAll('th span')].filter((one) => one.scrollWidth > one.clientWidth).length;
  await expect.poll(() => rows(page, 'Packages').first().evaluate(cutNames)).toBe(0);
  await expect(section(page, 'Packages')).toContainText('2 matches');
  await expect(section(page, 'Memory rises')).toContainText('Not searched');
  await button(page, 'CPU time').click();
  await button(page, 'Copy the table').click();
  // A share is still of the whole trace: 310 of 1150 ms.
  await expect
    .poll(clipboardText)
    .toMatch(/\tCPU time\tCPU time share\tAllocated\tPackage\n3\t.*\t310 ms\t27\.0%\t26\.0 MB\treact\n/);
  // The package, its one module, and the period in which that module was parsed alone.
  await search.fill('react-dom');
  const matches = page.getByRole('status', { name: 'Matches' });
  await expect(matches).toHaveText('3 matches');
  for (const [place, name] of [
    ['1 of 3', /react-dom$/],
    ['2 of 3', /react-dom\/client\.js$/],
  ]) {
    await search.press('Enter');
    await expect(matches).toHaveText(place);
    await expect(page.locator('tr[aria-current]')).toHaveText(name);
  }
  await section(page, 'Packages').click();
  await search.fill('client dom');
  await expect(rows(page, 'Modules')).toHaveText([/react-dom\/client\.js$/]);
  await search.fill('nothing like it');
  await expect(page.getByText('No row here matches “nothing like it”')).toBeVisible();
  await search.fill('');

  // The measure goes along to the other views, and "Only" is either kept or said not to hold.
  await rows(page, 'Packages').first().click();
  await expect(page.getByRole('combobox', { name: 'Measure' })).toHaveValue('cpu');
  await showView(page, 'Findings');
  await expect(page.getByText(/not apply/)).toBeVisible();
  await expect(rows(page, 'Packages').nth(1)).toContainText('react-dom');
});

test('a webpack build is ranked by duration at first', async ({ desktop }) => {
  const { page } = await desktop([resolve('fixtures/recordings/webpack-14.2.spanscope.xz')], { size: SIZE });
  await showView(page, 'Findings');
  await section(page, 'Packages').click();
  await expect(page.getByRole('table', { name: 'Packages' }).locator('[aria-sort]')).toHaveText(/duration/i);
});
