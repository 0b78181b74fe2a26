import { expect } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const trail = (page) => page.getByRole('region', { name: 'Transforms and filters' });
const steps = (page) => trail(page).getByRole('group');
const expectBox = async (page, row, fraction, text) => expect(await ui.hoverBox(page, row, fraction)).toHaveText(text);

test('transforms make a trail that holds in the table, survives a reload and is undone step by step', async ({
  paper: { page, clipboardText },
}) => {
  await ui.clickBox(page, 3, 0.05);
  await expect(ui.lines(page, 'Callers')).toHaveText(['emit×1100 ms', 'resolve×125.0 ms']);
  await ui.lines(page, 'Callers').first().click();
  await expect(ui.lines(page, 'Callees')).toHaveText(['read×1100 ms']);

  // emit's own 300 ms go to build, and its read joins the row of parse (250 ms) and resolve (50 ms).
  await page.mouse.click(...(await ui.box(page, 2, 0.25)), { button: 'right' });
  await page.getByRole('menuitem', { name: 'Merge into callers' }).click();
  await expect(steps(page)).toHaveText(['Merged emit']);
  await expectBox(page, 1, 0.5, /^build.*800 ms.*Self400 ms/);
  await expectBox(page, 2, 0.37, /^read.*100 ms/);

  await ui.clickBox(page, 2, 0.47);
  await page.keyboard.press('c');
  await expect(ui.figures(page, 'Duration')).toHaveText(['50.0 ms', '50.0 ms']);
  await ui.clickBox(page, 2, 0.1);
  await page.keyboard.press('h');
  await expect(steps(page)).toHaveText(['Merged emit', 'Collapsed resolve', 'Hidden parse']);
  await expectBox(page, 0, 0.5, /550 ms/);

  await ui.showView(page, 'Table');
  const rows = [/^build.*400 ms/, /^read.*1100 ms/, /^resolve.*50\.0 ms/];
  await expect(ui.tableRows(page)).toHaveText(rows);
  await ui.button(page, 'Copy the table').click();
  await expect
    .poll(clipboardText)
    .toMatch(/^Name\tCategory\tCount\tDuration Self\t.*\nbuild\tapp\t1\t400 ms\t72\.7%\t.*\nread.*\nresolve.*$/);
  await expect.poll(() => page.evaluate(() => JSON.stringify(history.state))).toContain('"table"');
  await page.reload();
  await expect(ui.tableRows(page)).toHaveText(rows);
  for (const view of ['Threads', 'Findings', 'Compare']) {
    await ui.button(page.getByRole('navigation', { name: 'Views' }), view).click();
    await expect(trail(page)).toContainText('This view does not apply:Merged emit');
  }

  await ui.showView(page, 'Flame');
  await ui.button(page, 'Undo “Collapsed resolve”').click();
  await expect(steps(page)).toHaveText(['Merged emit', 'Hidden parse']);
  await ui.button(page, 'Undo the last transform').click();
  await expectBox(page, 0, 0.5, /800 ms/);
  await ui.clickBox(page, 1, 0.5);
  await page.keyboard.press('u');
  await expect(trail(page)).toBeHidden();
  await ui.button(page, 'Back').click();
  await expect(steps(page)).toHaveText(['Merged emit']);
});

test('a key transforms wherever the focus is and says how far it reaches; a double click undoes one step', async ({
  paper: { page },
}) => {
  await ui.showView(page, 'Table');
  for (const name of ['parse', 'emit']) {
    await ui.tableRows(page).filter({ hasText: name }).click();
    await ui.button(page, 'Name').click();
    await page.keyboard.press('h');
    await expect(steps(page).last()).toHaveText(`Hidden ${name}`);
    if (name === 'parse') await expect(page.getByText('applied to all 2 spans of “parse”')).toBeVisible();
  }
  await ui.button(page, 'Undo “Hidden parse”').click();
  await expect(steps(page)).toHaveText(['Hidden emit']);
  await ui.button(page, 'Undo “Hidden emit”').dispatchEvent('click', { detail: 2 });
  await ui.tableRows(page).filter({ hasText: 'parse' }).click({ button: 'right' });
  await expect(page.getByRole('menu')).toContainText('For all 2 spans of “parse”');
  await expect(steps(page)).toHaveText(['Hidden emit']);
});

test('recursion collapses, and one package can be kept', async ({ desktop, scratch }) => {
  // Each is below the one before it.
  const rows = paperSpans([
    ['module', 0, 10, { name: '[project]/app/page.js' }],
    ['import', 10, 30],
    ['module', 30, 100, { name: '[project]/node_modules/icons/index.js' }],
  ]).map((row) => (row.type === 'start' && row.id > 1 ? { ...row, parent: row.id - 1 } : row));
  const { page } = await desktop([writeTrace(scratch, 'imports.bin', rows)], { size: ui.SIZE });
  await ui.clickBox(page, 3, 0.3);
  await page.keyboard.press('r');
  await expect(steps(page)).toHaveText(['No recursion in module']);
  await expectBox(page, 1, 0.9, /^module.*100 ms.*Self80\.0 ms.*2 spans/);
  await expectBox(page, 2, 0.1, /^import.*20\.0 ms/);

  await ui.clickBox(page, 1, 0.9);
  await expect(ui.lines(page, 'Heaviest members')).toHaveText([/icons\/index\.js70\.0 ms/, /page\.js30\.0 ms/]);
  await ui.button(page, 'Transform its group').click();
  await page.getByRole('menuitem', { name: 'Keep only a package…' }).click();
  await expect(page.getByRole('menuitem')).toHaveText(['icons70.0 ms', '(project)30.0 ms']);
  await page.getByRole('menuitem', { name: 'icons' }).click();
  await expectBox(page, 1, 0.9, /^module .*icons\/index\.js.*70\.0 ms/);
  await ui.showView(page, 'Table');
  await expect(steps(page)).toHaveText(['No recursion in module', 'Only icons']);
  await expect(ui.tableRows(page)).toHaveText([/^module.*70\.0 ms/]);
});
