import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, fixture, test } from './support/index.ts';

/** By Next.js's own trace server. */
const CPU_US = 19_091_877;

const cpuIn = (path: string) =>
  (readFileSync(path, 'utf8').match(/\d+$/gm) ?? []).reduce((sum, count) => sum + Number(count), 0);

test('the menu exports the trace or its range, and never over the trace', async ({ desktop, scratch }) => {
  const trace = join(scratch, 'build.bin.gz');
  copyFileSync(fixture('build-16.5'), trace);
  const { page, menu, chooseInSaveDialog } = await desktop([trace]);
  await expect(page.getByText('17,492 spans').first()).toBeVisible();
  const dialog = page.getByRole('dialog', { name: 'Export' });
  const exportTo = async (path: string) => {
    await chooseInSaveDialog(path);
    await dialog.getByRole('button', { name: 'Export…' }).click();
  };

  await menu('export');
  await dialog.getByRole('radio', { name: 'Folded stacks' }).check();
  await exportTo(trace);
  await expect(dialog.getByRole('alert')).toContainText('is the trace being exported');
  expect(readFileSync(trace).equals(readFileSync(fixture('build-16.5')))).toBe(true);
  expect((await new AxeBuilder({ page }).setLegacyMode().include('dialog.export').analyze()).violations).toEqual([]);

  await page.keyboard.press('Escape');
  await expect(dialog).toBeHidden();

  await menu('export');
  await exportTo(join(scratch, 'whole.folded'));
  await expect(page.getByText('Exported whole.folded')).toBeVisible();
  await expect(dialog).toBeHidden();
  expect(cpuIn(join(scratch, 'whole.folded'))).toBe(CPU_US);

  await page.keyboard.press('m');
  await expect(page.getByRole('group', { name: 'Time range' })).toBeVisible();
  await menu('export');
  await expect(dialog.getByRole('checkbox', { name: 'Only the range' })).toBeChecked();
  await exportTo(join(scratch, 'range.folded'));
  await expect(page.getByText('Exported range.folded')).toBeVisible();
  expect(cpuIn(join(scratch, 'range.folded'))).toBeGreaterThan(0);
  expect(cpuIn(join(scratch, 'range.folded'))).toBeLessThan(CPU_US);
});
