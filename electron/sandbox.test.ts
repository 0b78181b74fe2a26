import { expect, test } from 'vitest';
import { sandboxRefusal } from './sandbox.ts';

test('an AppImage without the sandbox is refused with a remedy, except for root', () => {
  const [image, without] = ['/home/dev/Spanscope.AppImage', ['app', '--no-sandbox']] as const;
  expect(sandboxRefusal(without, image, false)).toContain(`"${image}" flags=(unconfined) { userns, }`);
  expect(sandboxRefusal(without, image, true)).toBeUndefined();
  expect(sandboxRefusal(['app'], image, false)).toBeUndefined();
  expect(sandboxRefusal(without, undefined, false)).toBeUndefined();
});
