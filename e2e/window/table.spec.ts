import { expect } from '../support/index.ts';
import { test } from './paper.ts';
import * as ui from './parts.ts';

test('the table sorts, filters, and lists callers and callees', async ({ paper: { page } }) => {
  await ui.showView(page, 'Table');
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
