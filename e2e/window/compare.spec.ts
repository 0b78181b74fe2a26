// paper-builds.ts and paper-causes.ts work out the figures.
import { resolve } from 'node:path';
import { BUILD, LATER_BUILD } from '../../trace-store/queries/testing/paper-builds.ts';
import { appWith, LIGHT_APP } from '../../trace-store/queries/testing/paper-causes.ts';
import { expect, test } from '../support/index.ts';
import { expectAccessible, rows, written } from './explained.ts';
import { button, hoverBox, inspected, pointOn, rangeChip, SIZE, showView } from './parts.ts';

test('a comparison shows what changed, and leads to it in either trace', async ({ desktop, scratch }) => {
  const [before, after] = written(scratch, { 'before.bin': BUILD, 'after.bin': LATER_BUILD });
  const { page, menu, chooseInOpenDialog } = await desktop([before], { size: SIZE });
  await expect(inspected(page)).toBeVisible();
  await menu('show-compare');
  await chooseInOpenDialog([after]);
  await button(page.getByRole('region', { name: 'Compare' }), 'Open a trace…').click();

  await page.getByRole('combobox', { name: 'Measure' }).selectOption({ label: 'CPU time' });
  const selection = page.getByRole('status', { name: 'Selected box' });
  await expect(selection).toHaveText('Whole trace CPU time 1.15 s → 1.59 s +440 ms · +38.3%');
  await expect(rows(page, 'Changes by package')).toHaveText([/\+700 msnewthree$/, /gonereact-dom$/, /\+40\.0 ms/]);
  await expect(rows(page, 'Changes by group').first()).toHaveText(/^210 ms910 ms\+700 ms\+333%analyze module/);
  await expect(page.getByRole('img', { name: 'Memory chart' })).toHaveAccessibleName(/500 MB.*900 MB/);
  await expect(page.getByRole('img', { name: 'Pressure chart' })).toHaveAccessibleName(/40.*63/);
  await expectAccessible(page);

  const graph = page.getByRole('application', { name: /^Differential flame graph/ });
  const rowHeight = Number(await graph.getAttribute('data-row-height'));
  await page.mouse.click(...(await pointOn(graph, 0.2, 3.5 * rowHeight)));
  await expect(page.getByRole('tooltip')).toContainText('Formerly syntax analyse module');
  await page.keyboard.press('ArrowUp');
  await expect(selection).toHaveText('module CPU time 860 ms → 1.26 s +400 ms · +46.5%');
  /** Red less blue, in the root's box. */
  const warmth = () =>
    graph.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
      const [red, , blue] = canvas.getContext('2d').getImageData(canvas.width / 2, 5, 1, 1).data;
      return red - blue;
    });
  await expect.poll(warmth).toBeGreaterThan(15);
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

test('it leads with time, memory and new causes, and has room for them at 900×600', async ({ desktop, scratch }) => {
  const files = written(scratch, { 'light.bin': LIGHT_APP, 'heavy.bin': appWith('charts') });
  const { page, menu, clipboardText } = await desktop(files, { size: { width: 900, height: 600 } });
  await showView(page, 'Compare');
  const lead = page.getByRole('region', { name: 'What changed' });
  await expect(lead.getByRole('definition')).toHaveText([
    '5.20 s → 15.2 s +10.0 s · +192%',
    '100 MB → 500 MB +400 MB · +400%',
    '1',
  ]);
  await expect(lead.getByRole('listitem')).toHaveText(/^New charts Heavy package, about 9\.1 s\. Edit ui\/bar\.js/);
  const table = page.getByRole('table', { name: 'Changes by package' });
  const ROW_PIXELS = 24;
  expect((600 - (await table.boundingBox()).y) / ROW_PIXELS).toBeGreaterThan(12);
  await expectAccessible(page);
  await button(table, 'Copy the table').click();
  await expect.poll(clipboardText).toMatch(/^Before\tAfter\tChange\tRelative\tPackage\n0 s\t10\.0 s\t.*\tnew\tcharts/);
  await button(page, 'Memory and pressure').click();
  await button(page, 'About the Memory chart').click();
  await expect(page.getByText(/allocated and not freed/)).toBeVisible();
  await page.keyboard.press('Escape');

  await button(page, 'Swap before and after').click();
  await expect(lead.getByRole('listitem')).toHaveText(/^Gone charts/);
  // The choice is stored a moment later, so a reload can come too soon.
  await expect.poll(() => page.evaluate(() => JSON.stringify(history.state))).toContain('"before":{"name":"heavy.bin"');
  await page.reload();
  await expect(lead.getByRole('listitem')).toHaveText(/^Gone charts/);
  await button(lead, 'charts').click();
  await expect(rangeChip(page)).toContainText('5.2 s – 15.2 s');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('10.0 s');
  await menu('back');
  await expect(lead.getByRole('listitem')).toHaveText(/^Gone charts/);
});

test('two recordings lead with the CPU used, and the window warns of a build that died', async ({ desktop }) => {
  const files = ['turborepo-16.5', 'heap-limit-16.5'].map((name) =>
    resolve(`fixtures/recordings/${name}.spanscope.xz`),
  );
  const { page } = await desktop(files, { size: SIZE });
  await showView(page, 'Compare');
  const lead = page.getByRole('region', { name: 'What changed' });
  await expect(lead.getByRole('term').first()).toHaveText('CPU used');
  // The second file was recorded half an hour before the first.
  await expect(page.getByRole('combobox', { name: 'Before' })).toHaveValue(/^heap-limit/);
  await expect(lead).toContainText(/The earlier trace does not cover a whole build.* The build died\./);
});
