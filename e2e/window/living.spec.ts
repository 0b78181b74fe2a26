// Tabs, panes, the keyboard, and text from a trace.
import { expect, fixture } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

test('tabs keep their own state; panes and recent files are remembered', async ({ desktop, scratch }) => {
  const files = [writeTrace(scratch, 'one.bin'), writeTrace(scratch, 'two.bin', paperSpans([['only', 0, 5]]))];
  const first = await desktop(files, { size: ui.SIZE });
  await ui.showView(first.page, 'Table');
  await expect(ui.tableRows(first.page)).toHaveText([/^only/]);
  await first.menu('previous-tab');
  await expect(ui.flame(first.page)).toBeVisible();
  await expect(ui.figures(first.page, 'Spans')).toHaveText(['7']);
  await first.menu('next-tab');
  await expect(ui.tableRows(first.page)).toHaveText([/^only/]);

  const widthOf = async (page) => Math.round((await ui.inspector(page).boundingBox()).width);
  const before = await widthOf(first.page);
  await first.page.getByRole('separator', { name: 'Resize the inspector' }).press('ArrowLeft');
  await expect.poll(() => widthOf(first.page)).toBeGreaterThan(before);
  const resized = await widthOf(first.page);
  await ui.button(first.page, 'Close two.bin').click();
  await expect(ui.figures(first.page, 'Spans')).toHaveText(['7']);
  await first.menu('close-tab');
  await expect(first.page.getByText('spanscope record -- next build')).toBeVisible();
  await first.quit();

  const { page } = await desktop([], { size: ui.SIZE });
  await ui.lines(page, 'Recent files').filter({ hasText: 'one.bin' }).click();
  await ui.settled(page);
  expect(Math.abs((await widthOf(page)) - resized)).toBeLessThanOrEqual(1);
});

test('markup and escape sequences in a trace show as text', async ({ desktop, scratch }) => {
  const name = '<img src=x onerror="document.title=1"><b>bold</b> **strong** [link](x) &amp; \u001b[31mred';
  const { page } = await desktop([writeTrace(scratch, 'markup.bin', paperSpans([[name, 0, 5, { note: name }]]))]);
  await expect(await ui.hoverBox(page, 1, 0.5)).toContainText(name);
  await ui.choose(page, 'Tree', 'Raw spans');
  await page.mouse.dblclick(...(await ui.box(page, 1, 0.5)));
  await expect(ui.inspected(page)).toHaveText(name);
  await expect(ui.fact(page, 'note')).toHaveText(name);
  await expect(page.getByRole('navigation', { name: 'Focus' })).toContainText(name);
  await ui.showView(page, 'Table');
  await expect(ui.tableRows(page)).toContainText([name]);
  await expect(page.locator('img, b, i, strong, a')).toHaveCount(0);
});

test('the keyboard reaches the flame graph, with visible focus, and its menu', async ({ desktop }) => {
  const { page } = await desktop([fixture('dev-16.5')], { size: { width: 3840, height: 2160 } });
  await ui.settled(page);
  const hasFocus = () => ui.flame(page).evaluate((element) => element === document.activeElement);
  for (let presses = 0; presses < 40 && !(await hasFocus()); presses++) await page.keyboard.press('Tab');
  await expect(ui.flame(page)).toBeFocused();
  expect(await ui.flame(page).evaluate((element) => getComputedStyle(element, '::after').borderTopWidth)).toBe('2px');
  for (const key of ['ArrowDown', 'ArrowDown']) await page.keyboard.press(key);
  await expect(ui.inspected(page)).not.toHaveText('Whole trace');
  await page.keyboard.press('ContextMenu');
  await expect(page.getByRole('menuitem', { name: 'Focus' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('navigation', { name: 'Focus' }).getByRole('button')).toHaveCount(2);
  await expect(ui.flame(page)).toBeFocused();
});
