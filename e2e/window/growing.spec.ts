import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/index.ts';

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
