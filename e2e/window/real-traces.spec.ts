// Expected figures are those of Next.js 16.5.2's trace server on the same files.
import { expect, fixture, test } from '../support/index.ts';
import * as ui from './parts.ts';

async function checkBuild163(page) {
  await ui.settled(page);
  await expect(page.getByRole('banner')).toContainText('24,028 spans');
  await expect(ui.figures(page, 'CPU time')).toHaveText(['34.2 s']);
  await expect(ui.chart(ui.overview(page), 'Pressure')).toHaveAccessibleName(/Pressure peaks at 18\.$/);
  await expect(ui.chart(ui.overview(page), 'Memory')).toHaveAccessibleName(/Heap peaks at 736 MB\.$/);
  // The line is really drawn that high: 18 on a scale of 25.
  const drawnPeak = await ui
    .chart(ui.overview(page), 'Pressure')
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const topRow = Math.floor(data.findIndex((value, index) => index % 4 === 3 && value > 128) / 4 / canvas.width);
      return (25 * (canvas.height - topRow)) / canvas.height;
    });
  expect(Math.abs(drawnPeak - 18)).toBeLessThan(2.5);

  await ui.clickBox(page, 1, 0.4);
  await expect(ui.inspected(page)).toHaveText('write all entrypoints to disk');
  await expect(ui.figures(page, 'Duration').last()).toHaveText('14.9 s');
  await expect(ui.figures(page, 'CPU time').last()).toHaveText('28.6 s');
  await expect(ui.figures(page, 'Allocated')).toHaveText(['12.5 MB', '6.31 GB']);
  await expect(ui.figures(page, 'Freed')).toHaveText(['11.7 MB', '6.09 GB']);
  await expect(ui.figures(page, 'Persistent')).toHaveText(['788 kB', '668 MB']);
  await expect(ui.figures(page, 'Allocation count')).toHaveText(['23,227', '22,686,371']);
  await expect(ui.chart(ui.inspector(page), 'Memory')).toHaveAccessibleName(/peaks at 736 MB/);
}

test('build-16.3 in the desktop app', async ({ desktop }) => {
  await checkBuild163((await desktop([fixture('build-16.3')], { size: ui.SIZE })).page);
});

test('build-16.3 in a browser, which says so when its server stops', async ({ served }) => {
  const { page, stop } = await served([fixture('build-16.3')]);
  await checkBuild163(page);
  await stop();
  await expect(page.getByRole('alert')).toContainText('Not connected');
});

test('which module took longest to analyse, and a table of thousands of rows', async ({ desktop }) => {
  const { page } = await desktop([fixture('build-16.5'), fixture('tasks-16.5')], { size: ui.SIZE });
  await ui.showView(page, 'Table');
  const rowCount = Number(await page.getByRole('grid').getAttribute('aria-rowcount'));
  expect(rowCount).toBeGreaterThan(500);
  expect(await ui.tableRows(page).count()).toBeLessThan(50);
  await page.getByRole('grid').press('End');
  await expect(page.getByRole('row', { selected: true })).toHaveAttribute('aria-rowindex', String(rowCount));
  await expect(page.getByRole('row', { selected: true })).toBeInViewport();

  await ui.button(page, /^build-16\.5/).click();
  await ui.showView(page, 'Table');
  await page.getByRole('rowheader', { name: /^analyze ecmascript module/ }).click();
  await expect(ui.fact(page, 'Group of')).toHaveText('1,224 spans');
  await ui.lines(page, 'Heaviest members').first().click();
  await expect(ui.inspected(page)).toContainText('app-page-turbo.runtime.prod.js');
  await expect(ui.figures(page, 'Duration').last()).toHaveText('242 ms');
});
