// The window's parts, found as a user finds them, and what a user does with them.
import type { Locator, Page } from '@playwright/test';
import { expect } from '../support/index.ts';

export const SIZE = { width: 1280, height: 800 };

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });
export const inspector = (page: Page) => page.getByRole('complementary', { name: 'Inspector' });
export const inspected = (page: Page) => inspector(page).getByRole('heading', { level: 2 });
export const flame = (page: Page) => page.getByRole('application', { name: /^Flame graph/ });
export const timeline = (page: Page) => page.getByRole('application', { name: /^Thread timeline/ });
export const clock = (page: Page) => page.getByRole('application', { name: /^Time\./ });
export const overview = (page: Page) => page.getByRole('region', { name: 'Overview' });
export const chart = (within: Locator, name: string) => within.getByRole('img', { name: `${name} chart` });
export const rangeChip = (page: Page) => page.getByRole('group', { name: 'Time range' });
export const zoomLevel = (page: Page) => page.getByRole('status', { name: 'Zoom' });
export const tableRows = (page: Page) => page.getByRole('grid').locator('tbody tr');
export const lines = (page: Page, section: string) =>
  page.getByRole('region', { name: section }).locator('.line-button');

/** The inspector's self and total of a measure; the whole trace has only a total. */
export const figures = (page: Page, measure: string) =>
  inspector(page)
    .getByRole('row')
    .filter({ has: page.getByRole('rowheader', { name: measure, exact: true }) })
    .getByRole('cell');

export const fact = (page: Page, name: string) => inspector(page).locator(`dt:text-is("${name}") + dd`);

/** What the window shows while a trace loads, or while an answer is missing or out of date. */
const BUSY = '.working, .placeholder.loading, progress, .tab .spinning';

/**
 * Waits until every open trace is loaded, and what is on screen describes all of it. Call it before reading anything
 * from the page just once: unlike `expect(locator)`, such a reading is not tried again.
 */
export async function settled(page: Page) {
  await expect(page.locator('.view')).toBeVisible();
  await page.evaluate(async (busy) => {
    // One answer can lead to the next question, so a single quiet moment proves nothing.
    for (let quietFrames = 0; quietFrames < 2; ) {
      await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
      quietFrames = document.querySelector(busy) ? 0 : quietFrames + 1;
    }
  }, BUSY);
}

export async function showView(page: Page, name: string) {
  await button(page.getByRole('navigation', { name: 'Views' }), name).click();
  await settled(page);
}

export async function choose(page: Page, name: string, label: string) {
  await page.getByRole('combobox', { name, exact: true }).selectOption({ label });
  await settled(page);
}

/** The point `fraction` of the way across a surface, `y` pixels down, once what is drawn there is final. */
export async function pointOn(surface: Locator, fraction: number, y: number): Promise<[number, number]> {
  await surface.waitFor();
  await settled(surface.page());
  const box = await surface.boundingBox();
  return [box.x + fraction * box.width, box.y + y];
}

const flameRow = async (page: Page) => Number((await flame(page).getAttribute('data-row-height')) ?? 20);

export async function box(page: Page, row: number, fraction: number) {
  const [x, top] = await pointOn(flame(page), fraction, 0);
  return [x, top + (row + 0.5) * (await flameRow(page))] as const;
}

export const clickBox = async (page: Page, row: number, fraction: number) =>
  page.mouse.click(...(await box(page, row, fraction)));

/** Points at a box of the flame graph, and gives its tooltip. */
export async function hoverBox(page: Page, row: number, fraction: number) {
  await page.mouse.move(...(await box(page, row, fraction)));
  return page.getByRole('tooltip');
}

export async function drag(surface: Locator, from: number, to: number, y = 50) {
  const { mouse } = surface.page();
  const [start, end] = [await pointOn(surface, from, y), await pointOn(surface, to, y)];
  await mouse.move(...start);
  await mouse.down();
  await mouse.move(...end, { steps: 4 });
  await mouse.up();
}

/** How far from grey the flame graph is near the top of a box: 0 to 255. */
export async function colourfulness(page: Page, row: number, fraction: number) {
  await settled(page);
  const read = (canvas: HTMLCanvasElement, [x, y]) => [
    ...canvas
      .getContext('2d')
      .getImageData(x * canvas.width, y * devicePixelRatio, 1, 1)
      .data.slice(0, 3),
  ];
  const channels = await flame(page)
    .locator('canvas')
    .evaluate(read, [fraction, row * (await flameRow(page)) + 2]);
  return Math.max(...channels) - Math.min(...channels);
}
