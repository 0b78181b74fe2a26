import { expect, test } from 'vitest';
import { packageOfPath, pathOfModule } from './module-names.ts';

test.each([
  ['app/page.js', ' [app-rsc] (ecmascript, Next.js Server Component) <locals>'],
  ['app/(shop)/[id]/[...rest]/page.js', ' [app-client] (ecmascript)'],
  ['my app (old)/notes [draft]/a (2).js', ' (raw)'],
  ['app/logo.png', ' (static in ecmascript (url))'],
  ['node_modules/next/app-page.js', '?page=/page { M => "[project]/node_modules/other/a.js" }'],
  ['app/proxy.mjs', ' { server => "[project]/node_modules/other/a.js" } [app-rsc] (ecmascript)'],
  ['app/plain.js', ''],
])('the module %s ends before "%s"', (path, rest) => {
  expect(pathOfModule(`[project]/${path}${rest}`)).toBe(`[project]/${path}`);
});

test.each([
  ['app/page.js', '(project)'],
  ['my_node_modules/a/index.js', '(project)'],
  ['node_modules/', '(project)'],
  ['node_modules/react', 'react'],
  ['node_modules/@scope/name/dist/index.js', '@scope/name'],
  ['node_modules/@scope', '@scope'],
  ['apps/web/node_modules/a/node_modules/b/index.js', 'b'],
  ['node_modules/next/dist/compiled/react-dom/index.js', 'next'],
  ['node_modules/.pnpm/next@16.5.2_react@19.0.0/node_modules/@swc/helpers/a.js', '@swc/helpers'],
  ['node_modules/.pnpm/@scope+name@1.0.0_react@19.0.0/node_modules', '@scope/name'],
  ['.yarn/cache/lodash-npm-4.17.21-6382451519.zip/node_modules/lodash/map.js', 'lodash'],
])('%s belongs to %s', (path, name) => {
  expect(packageOfPath(`[project]/${path}`)).toBe(name);
});
