// Every view at the smallest and the largest size, in both themes: nothing cut off, and nothing that axe objects to.
import AxeBuilder from '@axe-core/playwright';
import { expect, fixture, test } from '../support/index.ts';
import * as ui from './parts.ts';

const SMALLEST = { width: 900, height: 600 };
const LARGEST = { width: 3840, height: 2160 };

async function expectAccessible(page, state: string, only?: string) {
  // Electron cannot open the blank page that axe would otherwise use.
  const axe = new AxeBuilder({ page }).setLegacyMode();
  const { violations } = await (only ? axe.withRules(only) : axe).analyze();
  const faults = violations.filter(({ id, impact }) => id === 'heading-order' || /serious|critical/.test(impact));
  expect
    .soft(
      faults.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`),
      state,
    )
    .toEqual([]);
}

async function expectNothingCut(page, state: string) {
  await ui.settled(page);
  const cut = await page
    .locator('body, .bar, .tab-bar, .inspector, .toolbar .range-chip > span, td')
    .evaluateAll((all) =>
      all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.outerHTML.slice(0, 200)),
    );
  expect.soft(cut, state).toEqual([]);
}

test('each view fits 900×600 and 4K, in light and dark', async ({ desktop }) => {
  test.slow();
  const { page, resize, menu, chooseInOpenDialog } = await desktop([], { size: SMALLEST, view: 'first' });
  await expect(page.locator('.welcome code').first()).toHaveText('spanscope record -- next build');
  await expect(ui.button(page, 'Open the sample')).toBeInViewport();
  await expectAccessible(page, 'welcome');
  await chooseInOpenDialog([fixture('build-16.3'), fixture('build-16.5')]);
  await menu('open');
  await expect(page.locator('.trace-size')).toContainText('17,492');

  await ui.showView(page, 'Flame');
  await ui.clickBox(page, 3, 0.05);
  await ui.drag(ui.clock(page), 0.1, 0.6);
  await page.getByRole('searchbox').fill('module');
  const views = await page.getByRole('navigation', { name: 'Views' }).getByRole('button').allTextContents();
  for (const view of views) {
    await ui.showView(page, view);
    await expectNothingCut(page, `${view}, smallest`);
    await expectAccessible(page, `${view}, light`);
  }
  await ui.button(page, 'Keys').click();
  await expectAccessible(page, 'keys');
  await page.keyboard.press('Escape');

  await page.emulateMedia({ colorScheme: 'dark' });
  const ground = await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  expect(Number(/\d+/.exec(ground))).toBeLessThan(128);
  for (const view of views) {
    await ui.showView(page, view);
    await expectAccessible(page, `${view}, dark`, 'color-contrast');
  }

  await ui.showView(page, 'Flame');
  await ui.button(page, 'Hide the inspector').click();
  await expect.poll(async () => (await ui.overview(page).boundingBox())?.width).toBe(SMALLEST.width);
  await page.keyboard.press('i');
  await ui.settled(page);
  const sizes = async () => [
    (await ui.inspector(page).boundingBox()).width,
    (await ui.overview(page).boundingBox()).height,
  ];
  const small = await sizes();
  await resize(LARGEST.width, LARGEST.height);
  await expect.poll(async () => (await sizes()).every((size, index) => size > 2 * small[index])).toBe(true);
  await expectNothingCut(page, 'largest');
});
