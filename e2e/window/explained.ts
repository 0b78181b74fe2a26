// What the tests of Findings and Compare share.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '../support/index.ts';

export function written(folder: string, traces: Record<string, Uint8Array>): string[] {
  for (const [name, bytes] of Object.entries(traces)) writeFileSync(join(folder, name), bytes);
  return Object.keys(traces).map((name) => join(folder, name));
}

export const section = (page, name: string) =>
  page.getByRole('navigation', { name: 'Kinds of finding' }).getByRole('button', { name });
export const rows = (page, table: string) => page.getByRole('table', { name: table, exact: true }).locator('tbody tr');
export const only = (page) => page.getByRole('group', { name: 'Only these spans' });

export async function expectAccessible(page) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    // Electron cannot open the blank page that axe otherwise uses.
    expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  }
}
