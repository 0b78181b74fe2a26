import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { end, events, wholeRecording } from '../../trace-store/formats/whole-build/testing/paper-recording.ts';
import { expect, test } from '../support/index.ts';
import { rows, section, written } from './explained.ts';
import { button, SIZE, showView, tableRows } from './parts.ts';

const S = 1e6;

/** The route `/blog` spends 20 s in `slugs`, which begins on line 2 of lib/posts.js. */
const recordingOf = (folder: string) =>
  wholeRecording(
    { folder, startedAt: '2024-01-01T00:00:00Z' },
    events(
      ['process', 0, { pid: 10, role: 'Next.js' }],
      ['probe', 1, { pid: 10, role: 'Next.js', heapLimit: 2e9 }],
      ['app', 2, { pid: 10, folder, version: '16.5.3', mode: 'build' }],
      ['begin', S, { pid: 10, work: { id: 1, parent: 0, from: S, category: 'prerender', name: '/blog' } }],
      [
        'ran',
        21 * S,
        {
          ...{ pid: 10, heap: 1, slices: [[1, S, 20 * S, 0, 0]] },
          ...{ places: [['slugs', join(folder, 'lib/posts.js'), 2, null]], stacks: [[0]] },
        },
      ],
      ['end', 21 * S, { pid: 10, id: 1 }],
    ),
    end(22 * S),
  );

test('a selected function shows its lines once the user agrees, and as text', async ({ desktop, scratch }) => {
  const folder = join(scratch, 'web');
  mkdirSync(join(folder, 'lib'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'lib/posts.js'), '// <img src=x>\nexport function slugs() {\n}\n');
  const { page } = await desktop(written(scratch, { 'build.spanscope': recordingOf(folder) }), { size: SIZE });
  await showView(page, 'Table');
  await tableRows(page).filter({ hasText: 'slugs' }).click();
  const inspector = page.getByRole('complementary', { name: 'Inspector' });
  const lines = inspector.getByRole('region', { name: 'Lines of lib/posts.js' }).locator('tbody tr');
  await expect(inspector).toContainText(`read source files in ${folder}`);
  await expect(lines).toHaveCount(0);

  await button(inspector, 'Show the code').click();
  await expect(lines).toHaveText(['1// <img src=x>', '20.0 s2export function slugs() {', '3}']);
  await expect(inspector).toContainText('This file was saved after the build began');
  await button(inspector, 'Stop showing this project’s code').click();
  await expect(lines).toHaveCount(0);

  await showView(page, 'Findings');
  await section(page, 'My code').click();
  await expect(rows(page, 'My code')).toHaveText([/^20\.0 s.*lib\/posts\.js$/]);
});
