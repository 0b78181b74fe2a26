// The overview and the threads of a recorded build, as it is written and until it dies.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { end, events, look, wholeRecording } from '../../trace-store/formats/whole-build/testing/paper-recording.ts';
import { expect, test } from '../support/index.ts';
import * as ui from './parts.ts';

const [NEXT, WORKER, OTHER_WORKER] = [10, 11, 12];
const [SECOND, MB] = [1e6, 1e6];

const started = (at, pid, role, parent?) => [
  ['process', at, { pid, parent, role }],
  ['probe', at, { pid, role, heapLimit: 1000 * MB }],
];
const phase = (at, name, open) => ['phase', at, { pid: NEXT, name, open }];
const ran = (from, to, pid, heap) => ['ran', to, { pid, heap, slices: [[0, from, to - from, 0]] }];

/** Next.js holds 400 MB while it compiles, for 6 s. */
const COMPILING = [
  events(...started(0, NEXT, 'Next.js'), phase(0, 'compile', true)),
  ...[0, 1, 2, 3, 4, 5, 6].map((second) => look(second * SECOND, [NEXT, 400 * MB])),
  events(ran(0, 6 * SECOND, NEXT, 100 * MB)),
];

/** Two workers prerender for 4 s. One holds 200 MB, and the other grows until its heap is full. */
const PRERENDERING = [
  events(phase(6 * SECOND, 'compile', false), phase(6 * SECOND, 'prerender', true)),
  events(...[WORKER, OTHER_WORKER].flatMap((pid) => started(6 * SECOND, pid, 'static worker', NEXT))),
  ...[1, 2, 3, 4].flatMap((step) => [
    events(ran((5 + step) * SECOND, (6 + step) * SECOND, WORKER, step * 240 * MB)),
    look((6 + step) * SECOND, [NEXT, 400 * MB], [WORKER, step * 300 * MB], [OTHER_WORKER, 200 * MB]),
  ]),
  events(['exit', 10 * SECOND, { pid: WORKER, signal: 'SIGABRT', heapFailed: true }]),
  end(10 * SECOND, 1),
];

test('phases, and memory by process under its limit, grow with the recording', async ({ desktop, scratch }) => {
  const file = join(scratch, 'build.spanscope');
  writeFileSync(file, wholeRecording({ memoryLimitBytes: 2000 * MB, pressureMeasure: 'stalled' }, ...COMPILING));
  const { page } = await desktop([file], { size: { width: 1440, height: 900 } });
  const overview = ui.overview(page);
  const phases = overview.getByRole('group', { name: 'Phases' }).getByRole('button');
  const [readings, roles] = [overview.locator('.memory .legend'), overview.locator('.role-key')];
  await expect(phases).toHaveText(['compile 6.00 s']);
  await expect(readings).toHaveText(['All processes400 MB', 'Limit 2.00 GB']);

  appendFileSync(file, Buffer.concat(PRERENDERING));
  await expect(phases).toHaveText(['compile 6.00 s', 'prerender 4.00 s']);
  await expect(readings).toHaveText(['All processes1.80 GB', 'Limit 2.00 GB']);
  await expect(roles).toHaveText(['static worker ×2 1.40 GB', 'Next.js 400 MB']);
  await expect(overview.locator('.node-heap .legend')).toHaveText(['JS heap960 MB', 'Limit 1.00 GB']);
  await expect(overview.getByText('static worker ran out of heap')).toBeVisible();
  await expect(ui.fact(page, 'Peak memory')).toHaveText(/^1\.80 GB resident/);

  // At 9 s, on a scale that ends at the limit: Next.js up to 400 MB, the workers up to 1,500 MB, and then nothing.
  const colourAt = (canvas: HTMLCanvasElement, share: number) => {
    const [red, , blue, alpha] = canvas
      .getContext('2d')
      .getImageData(0.9 * canvas.width, (1 - share) * canvas.height, 1, 1).data;
    return alpha === 0 ? 'none' : blue > red ? 'blue' : 'orange';
  };
  const canvas = ui.chart(overview, 'Memory').locator('canvas');
  const colours = () => Promise.all([0.12, 0.3, 0.58, 0.85].map((share) => canvas.evaluate(colourAt, share)));
  await expect.poll(colours).toEqual(['blue', 'orange', 'orange', 'none']);
  const [limit, chart] = [await overview.locator('.memory .chart-limit').boundingBox(), await canvas.boundingBox()];
  expect(limit.y - chart.y).toBeLessThan(5);

  await page.mouse.move(...(await ui.pointOn(ui.clock(page), 0.8, 80)));
  await expect(roles).toHaveText(['static worker ×2 800 MB', 'Next.js 400 MB']);
  await page.mouse.click(...(await ui.pointOn(ui.clock(page), 0.3, 33)));
  await expect(ui.rangeChip(page)).toHaveText('0.00 s – 6.00 s');
  await phases.last().press('Enter');
  await expect(ui.rangeChip(page)).toHaveText('6.0 s – 10.0 s');

  await ui.button(overview, 'About the Pressure chart').click();
  await expect(page.getByRole('dialog')).toHaveText(/the container.*Here it is the percentage of the last 10 s/);
  await page.keyboard.press('Escape');
  await ui.showView(page, 'Threads');
  const tracks = page.getByRole('list', { name: /^Tracks/ }).getByRole('listitem');
  // The prerender phase is still marked, and only the worker ran in it.
  await expect(tracks).toContainText([/^Next\.js 10\D*0%/, /^static worker 11\D*100%/]);
  await ui.button(page, 'Clear the range').click();
  await expect(tracks).toContainText([/^Next\.js 10.*60\.0%/, /^static worker 11.*40\.0%/]);
});

test('the memory chart opens who held the memory, what grew, and how two builds differ', async ({
  desktop,
  scratch,
}) => {
  const files = [
    [...COMPILING, end(6 * SECOND)],
    [...COMPILING, ...PRERENDERING],
  ].map((frames, nth) => {
    const file = join(scratch, `${nth}.spanscope`);
    writeFileSync(file, wholeRecording({ startedAt: `2025-01-0${nth + 1}T00:00:00Z` }, ...frames));
    return file;
  });
  const { page } = await desktop(files, { size: { width: 1440, height: 900 } });
  await ui.button(page, '1.spanscope').click();
  const shown = page.getByRole('status', { name: 'Memory shown' });
  const processes = page.getByRole('row').filter({ has: page.locator('.holder-name.process') });
  await ui.showView(page, 'Findings');
  await ui.button(page.locator('.cause.fatal'), '1.20 GB').click();
  await expect(shown).toHaveText('All processes: 1.80 GB at 10.00 s.');
  await page.mouse.click(...(await ui.pointOn(ui.clock(page), 0.85, 80)));
  await expect(shown).toHaveText('All processes: 1.20 GB at 8.00 s.');
  await expect(processes).toHaveText([/^800 MB.*static worker/, /^400 MB.*Next\.js/]);

  await ui.showView(page, 'Threads');
  await ui.drag(ui.clock(page), 0.75, 0.95, 80);
  await ui.button(page, 'What grew').click();
  await expect(shown).toHaveText(/^All processes grew by 600 MB/);
  await expect(processes.first()).toHaveText(/^\+600 MB500 MB1\.10 GBstatic worker/);

  await ui.showView(page, 'Compare');
  await ui.button(page, 'Who held the memory').click();
  await expect(shown).toHaveText('Peaks: 400 MB at 0.00 s → 1.80 GB at 10.00 s');
  await expect(processes.first()).toHaveText(/^\+1\.40 GB0 B1\.40 GBstatic worker/);
});
