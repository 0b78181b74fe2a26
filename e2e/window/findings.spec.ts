// paper-builds.ts works out the figures.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { BUILD, EDITS, LATER_BUILD } from '../../trace-store/queries/testing/paper-builds.ts';
import { expect, test } from '../support/index.ts';
import { button, clock, drag, figures, hoverBox, inspected, pointOn, rangeChip, SIZE } from './parts.ts';

function written(folder: string, traces: Record<string, Uint8Array>): string[] {
  for (const [name, bytes] of Object.entries(traces)) writeFileSync(join(folder, name), bytes);
  return Object.keys(traces).map((name) => join(folder, name));
}

const section = (page, name: string) =>
  page.getByRole('navigation', { name: 'Kinds of finding' }).getByRole('button', { name });
const rows = (page, table: string) => page.getByRole('table', { name: table, exact: true }).locator('tbody tr');
const only = (page) => page.getByRole('group', { name: 'Only these spans' });

async function expectAccessible(page) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    // Electron cannot open the blank page that axe otherwise uses.
    expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  }
}

test('each finding of a build leads to its spans, and Back returns', async ({ desktop, scratch }) => {
  const { page, menu } = await desktop(written(scratch, { 'build.bin': BUILD }), { size: SIZE });
  await expect(inspected(page)).toBeVisible();
  await menu('show-findings');
  await expect(rows(page, 'Packages').first()).toHaveText(/^react310 ms 27\.0%26\.0 MB 24\.1%3$/);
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

  await expect(section(page, 'Memory peak')).toContainText('500 MB at 700 ms');
  await section(page, 'Memory peak').click();
  await rows(page, 'Climb to the memory peak').first().click();
  await expect(rangeChip(page)).toContainText('500 ms – 700 ms');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('40.0 MB');
  await menu('back');

  await section(page, 'One thread busy').click();
  await rows(page, 'Stretches with one thread busy').first().click();
  await expect(inspected(page)).toContainText('react/index.js');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('250 ms');
  await menu('back');

  await section(page, 'Why tasks ran').click();
  await expect(page.getByText('spanscope record --tasks -- next dev')).toBeVisible();

  // About 810 to 940 ms, in which only `emit` ran.
  await section(page, 'Counters').click();
  await expect(rows(page, 'Counters')).toHaveCount(2);
  await drag(clock(page), 0.82, 0.95);
  await expect(rows(page, 'Counters')).toHaveText([/^emit.*files/]);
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

test('a comparison shows what changed, and leads to it in either trace', async ({ desktop, scratch }) => {
  const [before, after] = written(scratch, { 'before.bin': BUILD, 'after.bin': LATER_BUILD });
  const { page, menu, chooseInOpenDialog } = await desktop([before], { size: SIZE });
  await expect(inspected(page)).toBeVisible();
  await menu('show-compare');
  await chooseInOpenDialog([after]);
  await button(page.getByRole('region', { name: 'Compare' }), 'Open a trace…').click();

  const selection = page.getByRole('status', { name: 'Selected box' });
  await expect(selection).toHaveText('Whole trace 1.15 s → 1.59 s +440 ms · +38.3%');
  await expect(rows(page, 'Changes by package')).toHaveText([
    /^three.*\+700 ms new$/,
    /^react-dom.*gone$/,
    /\+40\.0 ms/,
  ]);
  await expect(rows(page, 'Changes by group').first()).toHaveText(/^analyze module.*210 ms910 ms\+700 ms \+333%$/);
  await expect(page.getByRole('img', { name: 'Memory chart' })).toHaveAccessibleName(/500 MB.*900 MB/);
  await expect(page.getByRole('img', { name: 'Pressure chart' })).toHaveAccessibleName(/40.*63/);
  await expectAccessible(page);

  const graph = page.getByRole('application', { name: /^Differential flame graph/ });
  await page.mouse.click(...(await pointOn(graph, 0.2, 70)));
  await expect(page.getByRole('tooltip')).toContainText('Formerly syntax analyse module');
  await page.keyboard.press('ArrowUp');
  await expect(selection).toHaveText('module 860 ms → 1.26 s +400 ms · +46.5%');
  /** Red less blue, in the root's box. */
  const warmth = () =>
    graph.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
      const [red, , blue] = canvas.getContext('2d').getImageData(canvas.width / 2, 5, 1, 1).data;
      return red - blue;
    });
  expect(await warmth()).toBeGreaterThan(15);
  await button(page, 'Swap before and after').click();
  await expect(selection).toContainText('-440 ms');
  await expect.poll(warmth).toBeLessThan(-15);
  await button(page, 'Swap before and after').click();

  await page.getByRole('combobox', { name: 'Measure' }).selectOption({ label: 'Allocated' });
  await expect(selection).toContainText('108 MB → 268 MB');
  await button(page, 'react-dom').click();
  await expect(page).toHaveTitle(/^before\.bin/);
  await expect(await hoverBox(page, 0, 0.5)).toContainText('40.0 MB');
  await menu('back');
  await expect(selection).toContainText('108 MB → 268 MB');

  await page.getByRole('combobox', { name: 'After' }).selectOption({ label: 'before.bin' });
  await expect(selection).toContainText('no change');
  await expect(page.getByText(/^No (group|package) changed\.$/)).toHaveCount(2);
});
