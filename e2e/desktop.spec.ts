import { expect, fixture, test } from './support/index.ts';

test('a trace opens in the desktop app and in a browser', async ({ desktop, served }) => {
  for (const open of [desktop, served]) {
    const { page } = await open([fixture('build-16.5')]);
    await expect(page.getByText('17,492 spans').first()).toBeVisible();
    await page.screenshot({ path: `/tmp/w/scratch-host/${open === desktop}.png` });
  }
});
