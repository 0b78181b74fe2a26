// Zooms and pans the Threads view in a browser without a GPU, one step a frame, and prints what the frames cost.
// node bench/frames.mjs [--size 1920x1080] TRACE...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { findBrowser } from '../scripts/test-runtimes.mjs';
import { asMilliseconds, here, printTable, quantile } from './measure.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { size: { type: 'string', default: '1920x1080' } },
});
const [width, height] = values.size.split('x').map(Number);
/** For the worker to prepare what it prepares while a person looks at the first picture. */
const REST_MS = 5000;

/** Runs in the page: zooms in about 300-fold, pans, and zooms out again. Returns the times between frames. */
async function gesture(surface) {
  const { left, top, width } = surface.getBoundingClientRect();
  const at = { clientX: left + 0.37 * width, clientY: top + 10, cancelable: true };
  const steps = [
    ...Array(80).fill({ ctrlKey: true, deltaY: -2.5 }),
    ...Array(40).fill({ deltaX: 20 }),
    ...Array(80).fill({ ctrlKey: true, deltaY: 2.5 }),
  ];
  const gaps = [];
  let before = await new Promise(requestAnimationFrame);
  for (const step of steps) {
    surface.dispatchEvent(new WheelEvent('wheel', { ...at, ...step }));
    // A real wheel's event comes before the frame's callbacks. So that each step is drawn, the page books its own first.
    await Promise.resolve();
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - before);
    before = now;
  }
  return gaps;
}

async function measure(page, what) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async () =>
    1000 * (await devTools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  const before = await busyMs();
  const gaps = await page.getByRole('application', { name: /^Thread timeline/ }).evaluate(gesture);
  const seconds = gaps.reduce((sum, gap) => sum + gap) / 1000;
  return {
    ...what,
    'frames a second': Math.round(gaps.length / seconds),
    'between frames, 95% within': asMilliseconds(quantile(gaps, 0.95)),
    'CPU a frame, in the page': asMilliseconds(((await busyMs()) - before) / gaps.length),
  };
}

/**
 * Playwright has the browser copy every answer to it, as text, which takes milliseconds a frame. It has no public
 * way to turn that off.
 */
const stopWatchingNetwork = (page) =>
  page._connection.toImpl(page).delegate._mainFrameSession._client.send('Network.disable');

async function rowsFor(browser, path) {
  const server = spawn(process.execPath, [here('../dist/spanscope.cjs'), 'serve', '--port', '0', path]);
  try {
    let printed = '';
    while (!/token=\S+\n/.test(printed)) printed += await once(server.stdout, 'data');
    const page = await browser.newPage({ viewport: { width, height } });
    page.setDefaultTimeout(600_000);
    await stopWatchingNetwork(page);
    await page.goto(/http:\S+token=\S+/.exec(printed)[0]);
    await page.getByRole('button', { name: 'Threads', exact: true }).click();
    await page.getByRole('progressbar', { name: 'Reading' }).first().waitFor({ state: 'detached' });
    await page.waitForTimeout(REST_MS);
    const rows = [];
    for (const tracks of ['Fold all tracks', 'Unfold all tracks']) {
      await page.getByRole('button', { name: tracks, exact: true }).click();
      rows.push(await measure(page, { trace: basename(path), tracks }));
    }
    await page.close();
    return rows;
  } finally {
    server.kill('SIGINT');
  }
}

const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
const browser = await chromium.launch({ executablePath: findBrowser(), args });
const rows = [];
for (const path of positionals) rows.push(...(await rowsFor(browser, path)));
await browser.close();
printTable(`Threads at ${values.size}`, rows);
