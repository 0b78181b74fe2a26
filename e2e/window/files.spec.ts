// Files that grow, are replaced, are damaged, or are of another format.

import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { expect } from '../support/index.ts';
import { paperSpans, test, writeTrace } from './paper.ts';
import * as ui from './parts.ts';

const HEADER_BYTES = 'TRACEv0'.length;
const messages = (page) => page.getByRole('status', { name: 'Warnings and notices' });

test('a file grows without moving zoom or selection, pauses, is replaced and deleted', async ({
  paper: { page },
  scratch,
}) => {
  const file = join(scratch, 'paper.bin');
  const append = (span, id) => appendFileSync(file, encodeTrace(0, paperSpans([span], id)).subarray(HEADER_BYTES));
  const bar = page.getByRole('banner');
  await ui.clickBox(page, 2, 0.7);
  await page.keyboard.press('f');
  await expect(ui.zoomLevel(page)).toHaveText('3.1×');

  append(['later', 1000, 1400], 100);
  await expect(bar).toContainText('8 spans');
  await expect(bar).toContainText('Live');
  // Half as much again in all: the same boxes fill the screen at one and a half times the zoom.
  await expect(ui.zoomLevel(page)).toHaveText('4.6×');
  for (const edge of [0.04, 0.96]) await expect(await ui.hoverBox(page, 2, edge)).toHaveText(/^parse/);
  await expect(ui.inspected(page)).toHaveText('parse');

  await ui.button(page, 'Pause reading').click();
  await expect(bar).toContainText('Paused');
  append(['much later', 60_000, 61_000], 101);
  await page.waitForTimeout(1200);
  await expect(bar).toContainText('8 spans');
  await ui.button(page, 'Follow the end').click();
  await ui.button(page, 'Resume reading').click();
  await expect(bar).toContainText('9 spans');
  await page.mouse.move(...(await ui.pointOn(ui.clock(page), 0.5, 50)));
  // The last 30 of 61 seconds are in view.
  await expect(ui.overview(page)).toContainText(/At 4(5\.9|6\.0)/);

  renameSync(writeTrace(scratch, 'next.bin', paperSpans([['afresh', 0, 5]])), file);
  await expect(messages(page)).toContainText('replaced');
  await expect(ui.inspected(page)).toHaveText('Whole trace');
  await expect(await ui.hoverBox(page, 1, 0.5)).toHaveText(/^afresh/);

  rmSync(file);
  await expect(messages(page)).toContainText('deleted');
  await expect(ui.figures(page, 'Spans')).toHaveText(['1']);
});

test('a damaged file opens with a warning, and an unreadable one says why not', async ({ desktop, scratch }) => {
  const cut = writeTrace(scratch, 'cut.bin');
  writeFileSync(cut, Buffer.concat([readFileSync(cut), Buffer.alloc(4096)]));
  const signIn = join(scratch, 'download.bin');
  writeFileSync(signIn, '<!doctype html><html><body>Sign in</body></html>');
  const { page } = await desktop([cut, signIn]);
  await expect(page.getByRole('alert')).toContainText(/HTML|web page/);
  await ui.button(page, 'Close').click();

  await expect(messages(page)).toContainText(/zero/i);
  await expect(ui.figures(page, 'Spans')).toHaveText(['7']);
  await ui.button(page, 'Dismiss').click();
  await expect(messages(page)).toBeEmpty();
  await ui.button(page, '1 warning').click();
  await expect(messages(page)).toContainText(/zero/i);
});

test('other formats offer only what they have', async ({ desktop, scratch }) => {
  const events = join(scratch, 'events.json');
  const counter = (ts, open) => ({ ph: 'C', name: 'sockets', pid: 1, ts, args: { open } });
  const task = { ph: 'X', name: 'task', pid: 1, tid: 1, ts: 0, dur: 4000 };
  writeFileSync(events, JSON.stringify([task, counter(0, 3), counter(1000, 12), counter(3000, 5)]));
  const heap = join(scratch, 'heap.txt');
  // One function, which allocates 0x3e8 bytes twice.
  writeFileSync(heap, ['v 10400 3', 's 4 main', 'i 1 0 1', 't 1 0', 'a 3e8 1', '+ 0', '+ 0', ''].join('\n'));
  const { page, menu } = await desktop([events, heap]);
  const measures = page.getByRole('combobox', { name: 'Measure' });

  await expect(measures).toHaveValue('allocations');
  await expect(measures).not.toContainText('Duration');
  await expect(ui.button(page, 'Threads')).toBeHidden();
  await expect(await ui.hoverBox(page, 1, 0.5)).toHaveText(/^main.*2\.00 kB/);

  await menu('previous-tab');
  await expect(measures).toHaveValue('duration');
  await expect(measures).not.toContainText('Allocated');
  await expect(ui.overview(page).getByRole('img', { name: /^sockets/ })).toHaveAccessibleName(/peaks at 12\./);
});

test('a trace can be used while it loads, and stopping keeps what was read', async ({ desktop, scratch }) => {
  test.skip(process.platform === 'win32', 'it needs a named pipe');
  const pipe = join(scratch, 'endless');
  execFileSync('mkfifo', [pipe]);
  // Held open, so that the trace never ends.
  const writer = await open(pipe, 'r+');
  try {
    const { page } = await desktop([pipe], { size: ui.SIZE });
    await expect(page.getByRole('heading', { name: 'Reading endless…' })).toBeVisible();
    await writer.writeFile(encodeTrace(0, paperSpans(Array.from({ length: 50_000 }, (_, ms) => ['step', ms, ms + 1]))));
    await expect(page.getByRole('progressbar', { name: 'Reading' })).toBeVisible();
    await ui.button(page, 'Table').click();
    await expect(ui.tableRows(page)).toHaveText([/^step/]);
    await ui.button(page, 'Stop').click();
    await expect(page.getByRole('banner')).toContainText('partly read');
    await expect(messages(page)).toContainText('stopped');
    await ui.showView(page, 'Flame');
    await expect(await ui.hoverBox(page, 1, 0.5)).toHaveText(/^step/);
  } finally {
    await writer.close();
  }
});

test('the window outlives its worker, gives the cause and can try again', async ({ paper: { page, inHost } }) => {
  // The worker that is asked next fails as one does whose heap is full.
  await inHost(() => {
    const { prototype } = process.getBuiltinModule('node:worker_threads').Worker;
    const { postMessage } = prototype;
    prototype.postMessage = function () {
      prototype.postMessage = postMessage;
      this.emit('error', Object.assign(new Error('JS heap out of memory'), { code: 'ERR_WORKER_OUT_OF_MEMORY' }));
      this.terminate();
    };
  });
  await page.keyboard.press('3');
  await expect(page.getByRole('alert')).toHaveText(/^Cannot show paper\.bin.*memory/);
  await ui.button(page, 'Try again').click();
  await expect(ui.figures(page, 'Spans')).toHaveText(['7']);
});
