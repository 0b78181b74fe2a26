// paper-causes.ts works out the figures. A cost leaves out the tracing, so a package whose spans take 10 s costs 10 / 1.1.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startCommand } from '../../cli/testing/serving.ts';
import { LOST_CACHE, LOST_CACHE_WORDS } from '../../diagnosis/testing/lost-cache.ts';
import { appWith } from '../../trace-store/queries/testing/paper-causes.ts';
import { expect, test } from '../support/index.ts';
import { expectAccessible, rows, section, written } from './explained.ts';
import { button, chart, hoverBox, overview, rangeChip, SIZE, settled, showView } from './parts.ts';

const answerOf = (page) => page.getByRole('article', { name: 'The answer' });

test('a Next.js trace opens on the answer, and each figure leads to its spans and its time', async ({
  desktop,
  scratch,
}) => {
  const files = written(scratch, { 'heavy.bin': appWith('charts') });
  const { page, menu, resize, clipboardText } = await desktop(files, { size: SIZE, view: 'first' });
  const answer = answerOf(page);
  const cause = answer.getByRole('list', { name: 'Causes' }).getByRole('listitem').first();
  await expect(answer.getByRole('heading').first()).toHaveText(/15 s.*500 MB/);
  await expect(cause).toContainText(
    /charts costs about 9\.1 s.*app\/shop\/page\.js → ui\/bar\.js → charts.*\/shop.*Edit/,
  );
  await expect(chart(overview(page), 'Memory')).toBeInViewport();
  await expectAccessible(page);
  await button(cause, 'Copy the path ui/bar.js').click();
  await expect.poll(clipboardText).toBe('ui/bar.js');

  const expectLead = async (figure, range: RegExp, width: string) => {
    await figure.click();
    await expect(rangeChip(page)).toContainText(range);
    await expect(await hoverBox(page, 0, 0.5)).toContainText(width);
    await menu('back');
  };
  await expectLead(button(cause, '10 s'), /5\.2 s – 15\.2 s/, '10.0 s');
  await expectLead(button(answer, 'compile 15 s'), /0\.0 s – 15\.2 s/, '15.2 s');
  await rows(page, 'Rises in memory').click();
  await expect(rangeChip(page)).toContainText('6.00 s – 8.00 s');
  await expect(rows(page, 'Changes in memory').filter({ has: page.locator('[aria-current]') })).toContainText(
    '+400 MB',
  );
  await menu('back');

  await section(page, 'My code').click();
  await expect(rows(page, 'My code')).toHaveText([
    /^10\.1 s.*100 ms10\.0 s1ui\/bar\.js→ charts · imported by app\/shop\/page\.js$/,
    /^100 ms.*shop/,
  ]);
  await rows(page, 'My code').locator('.row-link').first().focus();
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('Enter');
  await expect(await hoverBox(page, 0, 0.5)).toContainText('10.0 s');
  await showView(page, 'Findings');

  // A wide screen has the answer beside the evidence, and a name still next to its figures.
  await resize(3840, 2160);
  await settled(page);
  await expect(cause).toBeInViewport();
  const [figure, name] = await Promise.all(
    ['td', '.span-name-end'].map((part) => rows(page, 'My code').first().locator(part).last().boundingBox()),
  );
  expect(name.x - (figure.x + figure.width)).toBeLessThan(50);
  await resize(900, 600);
  await section(page, 'The answer').click();
  await expect(cause.getByText(/^Edit/)).toBeInViewport();
});

test('the HTML answer is small, loads nothing, and keeps the text of a trace as text', async ({ desktop, scratch }) => {
  const name = '<img"src=x>&lt;';
  const [trace] = written(scratch, { 'odd.bin': appWith(name) });
  const file = join(scratch, 'answer.html');
  expect(await startCommand(['explain', trace, '--html', file]).ended).toBe(0);
  expect(statSync(file).size).toBeLessThan(30e3);

  const { page } = await desktop([trace], { view: 'first' });
  await expect(answerOf(page)).toContainText(`${name} costs about 9.1 s`);
  const requested = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await expect(page.locator('ol strong')).toContainText(`${name} costs about 9.1 s`);
  await expect(page.locator('span.rise')).toHaveAttribute('title', /^\+400 MB: .*<img"src=x>&lt;\/index\.js$/);
  await expect(page.getByRole('img')).toHaveCount(3);
  await expect(page.locator('img, script')).toHaveCount(0);
  await expectAccessible(page);
  expect(requested).toEqual([pathToFileURL(file).href]);
});

test('the answer says what became of the cache', async ({ desktop, scratch }) => {
  const { page } = await desktop(written(scratch, { 'lost.spanscope': LOST_CACHE }), { size: SIZE, view: 'first' });
  await expect(answerOf(page)).toContainText(LOST_CACHE_WORDS);
});
