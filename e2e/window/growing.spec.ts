import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { expect, test } from '../support/index.ts';
import { paperSpans, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const line = (id) => `${JSON.stringify([{ name: 'compile', id, timestamp: 1000 * id, duration: 500 }])}\n`;

test('a compressed file grows, warns of a half-written row only once at rest, and is written anew', async ({
  desktop,
  scratch,
}) => {
  const file = join(scratch, 'trace de café.gz');
  writeFileSync(file, gzipSync(line(1)));
  const { page } = await desktop([file]);
  const bar = page.getByRole('banner');
  const messages = page.getByRole('status', { name: 'Warnings and notices' });
  await expect(bar).toContainText('1 span');

  appendFileSync(file, gzipSync(line(2) + line(3).slice(0, 20)));
  // One look at the bar, so that all three hold at the same moment.
  await expect(bar).toHaveText(/^(?!.*warning).*2 spans.*Live/);
  await expect(messages).toContainText('cut off', { timeout: 15_000 });
  await expect(bar).toContainText('Idle');

  appendFileSync(file, gzipSync(line(3).slice(20)));
  await expect(bar).toContainText('3 spans');
  await expect(messages).toBeEmpty();

  writeFileSync(file, [4, 5, 6, 7, 8].map(line).join(''));
  await expect(bar).toContainText('5 spans');
  await expect(messages).toContainText('replaced');
});

test("the flame graph's zoom holds while the trace grows behind another view, tab or place", async ({
  desktop,
  scratch,
}) => {
  const files = [writeTrace(scratch, 'other.bin'), writeTrace(scratch, 'paper.bin')];
  const { page, menu } = await desktop(files, { size: ui.SIZE });
  // Each adds half of the 800 ms that there were at first, in boxes that stand to the right of those.
  const grow = (step) => {
    const rows = paperSpans([[`later ${step}`, 1000 * step, 1000 * step + 400]], 100 + step);
    appendFileSync(files[1], encodeTrace(0, rows).subarray('TRACEv0'.length));
  };
  const showsParse = async (zoom) => {
    await expect(ui.zoomLevel(page)).toHaveText(zoom);
    for (const edge of [0.04, 0.96]) await expect(await ui.hoverBox(page, 2, edge)).toHaveText(/^parse/);
  };
  await ui.clickBox(page, 2, 0.7);
  await page.keyboard.press('f');
  // 250 ms fill 96% of the width.
  await showsParse('3.1×');

  await ui.showView(page, 'Table');
  grow(1);
  await expect(page.getByRole('banner')).toContainText('8 spans');
  await ui.showView(page, 'Flame');
  await showsParse('4.6×');

  await menu('previous-tab');
  await expect(page.getByRole('banner')).toContainText('7 spans');
  grow(2);
  // Nothing on screen tells when the other tab has read it.
  await page.waitForTimeout(800);
  await menu('next-tab');
  await showsParse('6.1×');

  await page.mouse.dblclick(...(await ui.box(page, 2, 0.5)));
  await expect(page.getByRole('navigation', { name: 'Focus' })).toContainText('parse');
  grow(3);
  await expect(page.getByRole('banner')).toContainText('10 spans');
  await menu('back');
  await showsParse('7.7×');

  // Wider than all the others, so it stands first and pushes them to the right.
  appendFileSync(files[1], encodeTrace(0, paperSpans([['longest', 5000, 7000]], 200)).subarray('TRACEv0'.length));
  await showsParse('15×');
});

test('a trace that has to be read again keeps its selection, focus, range, zoom and history', async ({
  desktop,
  scratch,
}) => {
  const event = (name, ms, length) =>
    `${JSON.stringify({ ph: 'X', name, pid: 1, tid: 1, ts: 1000 * ms, dur: 1000 * length })},\n`;
  const file = join(scratch, 'events.json');
  writeFileSync(file, `[${event('build', 1000, 100)}${event('parse', 1000, 30)}${event('parse', 1040, 30)}`);
  appendFileSync(file, event('read', 1005, 20) + event('emit', 1080, 20));
  const { page, menu } = await desktop([file], { size: ui.SIZE });
  const focus = page.getByRole('navigation', { name: 'Focus' });
  await ui.settled(page);
  await ui.drag(ui.clock(page), 0.02, 0.75);
  await expect(ui.rangeChip(page)).toBeVisible();
  await page.mouse.dblclick(...(await ui.box(page, 2, 0.3)));
  await expect(focus).toContainText('parse');
  await ui.clickBox(page, 1, 0.1);
  await expect(ui.inspected(page)).toHaveText('read');

  // Earlier than all the rest: the clock's origin moves, and every span and group gets another number.
  appendFileSync(file, event('start', 0, 500) + event('load', 10, 50) + event('load', 100, 50));
  await expect(page.getByRole('banner')).toContainText('8 spans');
  await ui.settled(page);
  await expect(ui.inspected(page)).toHaveText('read');
  await expect(ui.figures(page, 'Duration')).toHaveText([/^20\.0 ms/, /^20\.0 ms/]);
  await expect(focus).toContainText('parse');
  await expect(await ui.hoverBox(page, 1, 0.1)).toHaveText(/^read/);
  await menu('back');
  await expect(focus).not.toContainText('parse');
  await expect(await ui.hoverBox(page, 1, 0.02)).toHaveText(/^build/);
  await expect(page.getByRole('status', { name: 'Warnings and notices' })).toBeEmpty();

  await page.keyboard.press('0');
  await expect(ui.rangeChip(page)).toBeHidden();
  await ui.clickBox(page, 2, 0.87);
  await expect(ui.inspected(page)).toHaveText('parse');
  await page.keyboard.press('f');
  // 60 of 600 ms fill 96% of the width, and then 60 of 900.
  await expect(ui.zoomLevel(page)).toHaveText('9.6×');
  await ui.settled(page);
  appendFileSync(file, event('boot', -300, 300));
  await expect(ui.zoomLevel(page)).toHaveText('14×');
  for (const edge of [0.04, 0.96]) await expect(await ui.hoverBox(page, 2, edge)).toHaveText(/^parse/);
});
