// The Threads view. paper.ts draws the trace that most of these use.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../support/index.ts';
import { test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const names = (page, list = 'Tracks') =>
  page.getByRole('list', { name: new RegExp(`^${list},`) }).getByRole('listitem');

async function pointAt(page, row: number, fraction: number, surface = ui.timeline(page)) {
  await ui.settled(page);
  const rowHeight = Number(await surface.getAttribute('data-row-height'));
  await page.mouse.move(...(await ui.pointOn(surface, fraction, (row + 0.6) * rowHeight)));
  return page.getByRole('tooltip');
}

async function walk(page, steps: [key: string, selected: string][]) {
  for (const [key, selected] of steps) {
    await page.keyboard.press(key);
    await expect(ui.inspected(page), key).toHaveText(selected);
  }
}

test('busy shares and serial periods count only the marked range', async ({ paper: { page } }) => {
  // emit lasts from 600 ms to the end, and only thread 1 runs then.
  await ui.clickBox(page, 2, 0.25);
  await ui.button(page, 'Use as range').click();
  await ui.showView(page, 'Threads');
  await expect(names(page)).toHaveText(['Thread 1100%', 'Thread 20%']);
  await expect(ui.lines(page, 'Only one thread busy')).toHaveText([/^400 ms.*emit/]);
});

// Rows 0 to 3 are thread 1's strip and stacks, and rows 4 to 7 thread 2's.
test('each thread is a flame chart on the overview’s axis, and a click selects in every view', async ({
  paper: { page },
}) => {
  await ui.showView(page, 'Threads');
  await expect(names(page)).toHaveText(['Thread 180.0%', 'Thread 220.0%']);
  const [above, below] = [await ui.clock(page).boundingBox(), await ui.timeline(page).boundingBox()];
  expect([below.x, below.width]).toEqual([above.x, above.width]);
  await expect(page.getByRole('list', { name: 'Colours' })).toHaveText(/^app.*syntax.*output.*disk.*modules$/);

  await expect(await pointAt(page, 0, 0.85)).toHaveText(/^read.*Ran for100 ms.*800 ms – 900 ms$/);
  await expect(await pointAt(page, 3, 0.85)).toHaveText(/^read.*100 ms/);
  await expect(await pointAt(page, 2, 0.85)).toHaveText(/^emit.*400 ms/);
  await expect(await pointAt(page, 5, 0.15)).toHaveText(/^build.*On the stack for200 ms.*100 ms – 300 ms$/);
  await expect(await pointAt(page, 6, 0.15)).toHaveText(/^parse \[project\]\/b\.js.*100 ms.*100 ms – 200 ms$/);
  await page.mouse.down();
  await page.mouse.up();
  await expect(ui.inspected(page)).toHaveText('parse [project]/b.js');
  await walk(page, [
    ['ArrowRight', 'resolve'],
    ['ArrowDown', 'read'],
    ['ArrowUp', 'resolve'],
    [',', 'parse [project]/b.js'],
  ]);
  await ui.showView(page, 'Table');
  await expect(page.getByRole('row', { selected: true })).toHaveText(/^parse/);

  await ui.showView(page, 'Threads');
  const periods = ui.lines(page, 'Only one thread busy');
  await expect(periods).toHaveText([/^400 ms0\.60 s – 1\.00 semit/, /^100 ms/, /^100 ms/]);
  await periods.first().click();
  await expect(ui.inspected(page)).toHaveText('emit');
  await expect(ui.chart(ui.overview(page), 'Concurrency')).toHaveAccessibleName(/peaks at 1\.0/);

  // Thread 2 does nothing in that period.
  await page.getByRole('checkbox', { name: 'Hide idle (1)' }).check();
  await expect(names(page)).toHaveText([/^Thread 1/]);
  await ui.button(page, 'Show the whole timeline').click();
  await expect(names(page)).toHaveCount(2);
});

test('tracks fold and pin, a search unfolds what hides its match, and a reload keeps it all', async ({
  served,
  scratch,
}) => {
  const { page } = await served([writeTrace(scratch, 'paper.bin')]);
  await ui.showView(page, 'Threads');
  await ui.button(page, 'Fold all tracks').click();
  await expect(await pointAt(page, 1, 0.15)).toHaveText(/^parse \[project\]\/b\.js.*Ran for/);
  await page.getByRole('searchbox').fill('resolve');
  await expect(page.getByRole('list', { name: 'Colours' })).toHaveText('modules');
  await page.keyboard.press('Enter');
  await expect(ui.button(page, 'Thread 2')).toHaveAttribute('aria-expanded', 'true');
  await page.getByRole('searchbox').clear();

  await ui.settled(page);
  await ui.timeline(page).press('t');
  const pinned = page.getByRole('application', { name: /^Pinned tracks/ });
  const expectAsLeft = async () => {
    await expect(names(page, 'Pinned tracks')).toHaveText([/^Thread 2/]);
    await expect(names(page)).toHaveText([/^Thread 1/]);
    await expect(ui.button(page, 'Thread 1')).toHaveAttribute('aria-expanded', 'false');
    await expect(await pointAt(page, 3, 0.275, pinned)).toHaveText(/^read.*50\.0 ms/);
  };
  await expectAsLeft();
  await expect.poll(() => page.url()).toContain('pinned');
  await page.reload();
  await expectAsLeft();

  await page.evaluate(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    globalThis.texts = [];
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
      texts.push(text);
      fillText.call(this, text, ...rest);
    };
  });
  const saved = page.waitForEvent('download');
  await ui.button(page, 'Save a picture').click();
  await saved;
  const inPicture = ['paper.bin – Threads', 'Thread 1', 'Thread 2', 'Width: wall-clock time', 'syntax'];
  // A name's number is painted by itself.
  const painted = await page.evaluate(() => texts.join(''));
  expect(inPicture.filter((text) => !painted.includes(text))).toEqual([]);

  await ui.button(page, 'Unpin Thread 2').click();
  await expect(pinned).toBeHidden();
  await ui.timeline(page).press('e');
  await expect(ui.button(page, 'Thread 2')).toHaveAttribute('aria-expanded', 'false');
});

test('64 threads stand by process above the async spans, in a small window and a tall one', async ({
  desktop,
  scratch,
}) => {
  const named = (name, pid, tid, value) => ({ ph: 'M', name, pid, tid, args: { name: value } });
  const events: object[] = [named('process_name', 1, 0, 'Pool'), named('process_name', 2, 0, 'Main')];
  for (let tid = 0; tid < 64; tid++) {
    events.push(named('thread_name', 1, tid, `worker ${tid}`));
    // The last worker is all but idle.
    events.push({ ph: 'X', name: `job ${tid}`, cat: 'work', pid: 1, tid, ts: 0, dur: tid < 63 ? 500e3 : 100 });
  }
  for (let depth = 1; depth <= 40; depth++) {
    events.push({ ph: 'X', name: `call ${depth}`, cat: 'js', pid: 2, tid: 1, ts: depth, dur: 1e6 - 2 * depth });
  }
  const fetch = (id, from, to) =>
    [
      ['b', from],
      ['e', to],
    ].map(([ph, ts]) => ({ ph, ts, id, name: `fetch ${id}`, cat: 'net', pid: 2, tid: 1 }));
  events.push(...fetch(1, 100e3, 600e3), ...fetch(2, 200e3, 900e3));
  const file = join(scratch, 'pool.json');
  writeFileSync(file, JSON.stringify(events));

  const { page, resize } = await desktop([file], { size: { width: 900, height: 600 } });
  await ui.showView(page, 'Threads');
  await expect(page.getByRole('checkbox', { name: 'Hide idle (1)' })).toBeChecked();
  await expect(names(page)).toContainText([/^Pool/, /^worker 0/, /^worker 1/, /^worker 2/]);
  await page.getByRole('button', { name: /^Pool/ }).click();
  await expect(names(page)).toHaveText([
    /^Pool.*63$/,

    /^Main.*Thread 1.*Show \d+ more rows$/,
    'Async spans',
    /^net/,
  ]);

  await page.getByRole('searchbox').fill('"job 63"');
  await page.keyboard.press('Enter');
  await expect(names(page).filter({ hasText: 'worker 63' })).toBeInViewport();
  await page.getByRole('searchbox').clear();
  await ui.button(page, 'Show the whole timeline').click();

  await resize(1000, 2160);
  await page.getByRole('button', { name: /^Pool/ }).click();
  await page.getByRole('button', { name: /^Main/ }).dblclick();
  // A heading, the strip and 40 calls, and another heading.
  await expect(await pointAt(page, 41, 0.5)).toHaveText(/^call 40/);
  await expect(await pointAt(page, 43, 0.5)).toHaveText(/^fetch 1.*Lasted500 ms/);
  await expect(await pointAt(page, 44, 0.5)).toHaveText(/^fetch 2.*Lasted700 ms/);
});

test('a CPU profile is a flame chart, with its idle time in a track of its own', async ({ desktop, scratch }) => {
  const node = (id, functionName, children = []) => ({
    id,
    children,
    callFrame: { functionName, url: '', lineNumber: 0 },
  });
  const nodes = [node(1, '(root)', [2, 4]), node(2, 'main', [3]), node(3, 'parse'), node(4, '(idle)')];
  const samples = [2, 3, 3, 2, 4, 4, 4, 2, 2, 2, 2];
  const file = join(scratch, 'run.cpuprofile');
  const timeDeltas = samples.map((_, at) => (at ? 10_000 : 0));
  writeFileSync(file, JSON.stringify({ nodes, samples, timeDeltas, startTime: 0, endTime: 100_000 }));
  const { page } = await desktop([file], { size: ui.SIZE });
  await ui.showView(page, 'Threads');
  await expect(names(page)).toHaveText([/^JavaScript70\.0%/, 'Waiting', /30\.0%$/]);
  await expect(await pointAt(page, 1, 0.2)).toHaveText(/^main.*40\.0 ms/);
  await expect(await pointAt(page, 2, 0.2)).toHaveText(/^parse.*20\.0 ms/);
  await expect(await pointAt(page, 4, 0.5)).toHaveText(/^\(idle\).*Waited for30\.0 ms/);

  // Its minimap is the flame chart in small: `main`, with `parse` below it from 10 to 30 ms, and a gap while it is idle.
  await page.keyboard.press('w');
  const drawnAt = (canvas: HTMLCanvasElement) =>
    [0, 1].map((row) =>
      [0.2, 0.5, 0.9].map((share) => canvas.getContext('2d').getImageData(share * canvas.width, row, 1, 1).data[3] > 0),
    );
  await expect
    .poll(() => page.getByRole('slider', { name: 'Time in view' }).locator('canvas').first().evaluate(drawnAt))
    .toEqual([
      [true, false, true],
      [true, false, false],
    ]);
});
