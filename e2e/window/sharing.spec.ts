// Keeping a view, passing it on, and bringing files into and out of a browser.
import { mkdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, spanCount, tabs } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const CLIPBOARD = { viewport: ui.SIZE, permissions: ['clipboard-read', 'clipboard-write'] };
const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());
const notices = (page) => page.getByRole('status', { name: 'Warnings and notices' });
const transform = (page) => page.getByRole('group', { name: 'Transform', exact: true });
const inAddress = (page, key: string) => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(key);

/** Leaves the paper trace in a view that differs from the first in every way. */
async function wander(page) {
  await ui.showView(page, 'Flame');
  await ui.choose(page, 'Measure', 'CPU time');
  await ui.drag(ui.clock(page), 0.05, 0.55);
  await ui.showView(page, 'Table');
  await ui.tableRows(page).filter({ hasText: 'resolve' }).click();
  await page.keyboard.press('h');
  await expect(transform(page)).toBeVisible();
  await ui.tableRows(page).filter({ hasText: 'parse' }).click();
  await page.getByRole('searchbox').fill('a.js');
  await ui.settled(page);
  return ui.rangeChip(page).textContent();
}

async function expectAsLeft(page, range: string) {
  await expect(page.getByRole('combobox', { name: 'Measure' })).toHaveValue('cpu');
  await expect(ui.rangeChip(page)).toHaveText(range);
  await expect(page.getByRole('searchbox')).toHaveValue('a.js');
  await expect(transform(page)).toContainText('resolve');
  await expect(ui.inspected(page)).toHaveText(/^parse/);
  await expect(ui.tableRows(page)).toHaveText([/^parse.*300 ms/]);
}

test('a view survives a reload, and its address shows it in another process', async ({ served, scratch }) => {
  const files = [writeTrace(scratch, 'other.bin', paperSpans([['only', 0, 5]])), writeTrace(scratch, 'paper.bin')];
  const { page } = await served(files, CLIPBOARD);
  await tabs(page).first().click();
  await ui.showView(page, 'Threads');
  await expect.poll(() => inAddress(page, 'view')).toBe('threads');
  await tabs(page).last().click();
  const range = await wander(page);
  await ui.button(page, 'Copy a link to this view').click();
  await expect.poll(() => clipboard(page)).toContain('search=a.js');
  const link = new URL(await clipboard(page));

  await page.reload();
  await expectAsLeft(page, range);
  await tabs(page).first().click();
  await expect(ui.timeline(page)).toBeVisible();

  const colleague = await served([writeTrace(scratch, 'renamed.bin')]);
  await ui.showView(colleague.page, 'Flame');
  await colleague.page.goto(colleague.address + link.hash);
  await expectAsLeft(colleague.page, range);

  // What does not fit is named and left out, and the rest is used.
  const odd = {
    view: 'table',
    measure: 'weight',
    range: '5e9..6e9',
    flameZoom: '1..0',
    transforms: '[{"kind":',
    selected: JSON.stringify({ span: 99, title: 'gone', groups: [] }),
  };
  await colleague.page.goto(`${colleague.address}#${new URLSearchParams(odd)}`);
  await expect(notices(colleague.page)).toContainText('could not be used: measure, flameZoom, transforms.');
  await expect(colleague.page.getByText('left out: the time range, the selection')).toBeVisible();
  await expect(ui.tableRows(colleague.page)).toHaveCount(5);
});

test('an address names its traces by their content, and never shows others in their place', async ({
  served,
  scratch,
}) => {
  const files = [100, 240, 50].map((ms) => {
    mkdirSync(join(scratch, `${ms}`));
    const file = writeTrace(join(scratch, `${ms}`), 'trace.bin', paperSpans([['work', 0, ms]]));
    // The first is the newest.
    const savedAt = new Date(ms === 100 ? '2024-02-01' : '2024-01-01');
    utimesSync(file, savedAt, savedAt);
    return file;
  });
  const { page, address } = await served(files, { viewport: { width: 1280, height: 1000 } });
  const selection = (on) => on.getByRole('status', { name: 'Selected box' });
  await tabs(page).first().click();
  await ui.showView(page, 'Compare');
  await expect(selection(page)).toContainText('240 ms → 100 ms');
  await page.getByRole('application', { name: /^Differential flame graph/ }).press('w');
  await expect.poll(() => inAddress(page, 'views')).toContain('zoom');
  const link = page.url();

  const other = await page.context().newPage();
  await other.goto(link);
  await expect(selection(other)).toContainText('240 ms → 100 ms');
  await expect(ui.button(other, 'Zoom out fully')).toBeVisible();
  const chooser = other.waitForEvent('filechooser');
  await ui.button(other, 'Open a trace').click();
  await (await chooser).setFiles(writeTrace(scratch, 'more.bin'));
  await expect(other).toHaveTitle(/^more\.bin/);
  await expect(tabs(page)).toHaveCount(4);
  await expect(page).toHaveTitle(/^trace\.bin/);
  await other.close();

  await tabs(page).nth(1).click({ button: 'middle' });
  await expect(page.getByText('The trace trace.bin is not open here, only another of that name.')).toBeVisible();
  await tabs(page).first().click({ button: 'middle' });
  await expect(tabs(page)).toHaveCount(2);
  const later = await page.context().newPage();
  await later.goto(address + new URL(link).hash);
  await expect(notices(later)).toContainText('The trace trace.bin is not open here');
});

test('a view comes back with a recent file, but not with another run at its path', async ({ desktop, scratch }) => {
  const file = writeTrace(scratch, 'paper.bin');
  const first = await desktop([file], { size: ui.SIZE });
  const range = await wander(first.page);
  await expect.poll(() => readFileSync(join(scratch, 'config/settings.json'), 'utf8')).toContain('a.js');
  await first.quit();

  const { page, menu } = await desktop([], { size: ui.SIZE });
  await ui.lines(page, 'Recent files').click();
  await expectAsLeft(page, range);
  await page.reload();
  await expectAsLeft(page, range);

  await menu('close-tab');
  await expect(tabs(page)).toHaveCount(0);
  writeTrace(scratch, 'paper.bin', paperSpans([['afresh', 0, 900]]));
  await ui.lines(page, 'Recent files').click();
  await ui.showView(page, 'Table');
  await expect(ui.tableRows(page)).toHaveText([/^afresh/]);
  await expect(ui.rangeChip(page)).toBeHidden();
});

test('a browser opens a chosen and a dropped trace, and exports one', async ({ served, scratch }) => {
  const { page } = await served([writeTrace(scratch, 'paper.bin')]);
  // Larger than any other request may be.
  const steps = Array.from({ length: 50 }, (_, ms) => ['step', ms, ms + 1, { note: `${ms}`.padEnd(100_000) }]);
  const chooser = page.waitForEvent('filechooser');
  await ui.button(page, 'Open a trace').click();
  await (await chooser).setFiles(writeTrace(scratch, 'é 2.bin', paperSpans(steps)));
  await expect(tabs(page)).toHaveText(['paper.bin', 'é 2.bin']);
  await expect(spanCount(page)).toContainText('50 spans');

  await ui.button(page, 'Export the trace').click();
  await page.getByRole('radio', { name: 'Folded stacks' }).check();
  const started = page.waitForEvent('download');
  await ui.button(page, 'Export…').click();
  const download = await started;
  expect(download.suggestedFilename()).toBe('é 2.folded');
  expect(download.url()).not.toContain('token');
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/^[^\n]*step 50000\n$/);
  await expect(page.getByText('Exported é 2.folded')).toBeVisible();

  const drop = async (name: string, text: string) => {
    const dataTransfer = await page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, text],
    );
    await page.dispatchEvent('body', 'drop', { dataTransfer });
  };
  await drop('events.json', JSON.stringify([{ ph: 'X', name: 'task', pid: 1, tid: 1, ts: 0, dur: 4000 }]));
  await expect(spanCount(page)).toContainText('1 span ·');
  await drop('nothing.bin', '');
  await expect(page.getByRole('alert')).toHaveText(/^Cannot show nothing\.bin.*empty/);
});

test('names and tables are copied as they are shown, and stay text', async ({ served, scratch }) => {
  const spans = [
    ['=HYPERLINK("x")', 0, 30],
    ['plain', 30, 40],
  ];
  const { page } = await served([writeTrace(scratch, 'names.bin', paperSpans(spans))], CLIPBOARD);
  const copy = async (target, item: string) => {
    await target.click({ button: 'right' });
    await page.getByRole('menuitem', { name: item }).click();
  };
  await ui.showView(page, 'Flame');
  await copy(ui.figures(page, 'CPU time'), 'Copy row');
  await expect.poll(() => clipboard(page)).toBe('CPU time\t40.0 ms');

  await ui.showView(page, 'Table');
  await ui.tableRows(page).last().click();
  await page.keyboard.press('ControlOrMeta+c');
  await expect.poll(() => clipboard(page)).toBe('plain');
  await copy(ui.tableRows(page).first(), 'Copy table');
  await expect
    .poll(() => clipboard(page))
    .toMatch(/^[^\n]+\n'=HYPERLINK\("x"\)\t.*30\.0 ms.*\nplain\t.*10\.0 ms[^\n]*$/);
});

/** With every text that was painted for it. */
async function savedPicture(page) {
  await page.evaluate(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    globalThis.texts = [];
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
      texts.push(text);
      fillText.call(this, text, ...rest);
    };
  });
  const started = page.waitForEvent('download');
  await ui.button(page, 'Save a picture').click();
  const png = readFileSync(await (await started).path());
  const texts = await page.evaluate(() => texts);
  return { png, texts };
}

test('a saved picture has a heading, the graph’s colours and no blank half', async ({ served, scratch }) => {
  const { page } = await served([writeTrace(scratch, 'paper.bin')], { viewport: { width: 1280, height: 1600 } });
  await ui.showView(page, 'Flame');
  await ui.choose(page, 'Measure', 'CPU time');
  const { png, texts } = await savedPicture(page);
  expect(texts[0]).toBe('paper.bin – Flame');
  expect(texts[1]).toContain('CPU time');
  // The legend.
  expect(texts).toEqual(expect.arrayContaining(['Heap', 'syntax', 'output']));

  const { width, height, colourful } = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (one) => one.charCodeAt(0))]));
    const context = new OffscreenCanvas(1, image.height).getContext('2d');
    context.drawImage(image, -image.width / 4, 0);
    const colourful = Array.from({ length: image.height }, (_, y) => {
      const [red, green, blue] = context.getImageData(0, y, 1, 1).data;
      return Math.max(red, green, blue) - Math.min(red, green, blue) > 25;
    });
    return { width: image.width, height: image.height, colourful };
  }, png.toString('base64'));
  expect(width).toBe(Math.round((await page.locator('.picture').boundingBox()).width));
  expect(height).toBeLessThan(900);
  expect(colourful.lastIndexOf(true)).toBeGreaterThan(0.75 * height);
});

test('a picture of a comparison names both traces, and has the warnings of each', async ({ served, scratch }) => {
  const orphan = paperSpans([['lost', 0, 5]]).map((row) => (row.type === 'start' ? { ...row, parent: 99 } : row));
  const { page } = await served([writeTrace(scratch, 'cut.bin', orphan), writeTrace(scratch, 'paper.bin')]);
  await ui.showView(page, 'Compare');
  const { texts } = await savedPicture(page);
  expect(texts[0]).toMatch(/^(cut\.bin → paper\.bin|paper\.bin → cut\.bin) – Compare$/);
  expect(texts.join('')).toContain('cut.bin: The trace lacks the start of 1 span.');
});

test('a browser’s Back returns to the row that was left, and Forward to its spans', async ({ served, scratch }) => {
  const modules = Array.from({ length: 60 }, (_, nth) => [
    'parse',
    nth * 100,
    nth * 100 + 99 - nth,
    { name: `[project]/m${nth}.js` },
  ]);
  const { page } = await served([writeTrace(scratch, 'modules.bin', paperSpans(modules))]);
  await ui.showView(page, 'Findings');
  await page.getByRole('searchbox').fill('.js');
  await ui.settled(page);
  await page.getByRole('button', { name: /^Modules/ }).click();
  await expect.poll(() => inAddress(page, 'search')).toBe('.js');
  await ui.settled(page);
  const row = page.getByRole('table', { name: 'Modules' }).getByRole('button', { name: 'm50.js' });
  await row.focus();
  const { y } = await row.boundingBox();
  await row.press('Enter');
  await expect.poll(() => inAddress(page, 'view')).toBe('flame');
  await page.goBack();
  await expect(row).toBeFocused();
  await expect.poll(async () => (await row.boundingBox()).y).toBe(y);
  await expect(page.getByRole('searchbox')).toHaveValue('.js');
  await page.goForward();
  await expect(ui.inspected(page)).toHaveText('parse [project]/m50.js');

  await ui.showView(page, 'Table');
  await expect.poll(() => inAddress(page, 'view')).toBe('table');
  await page.goBack();
  await expect(ui.flame(page)).toBeVisible();
});
