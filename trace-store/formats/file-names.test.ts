import { expect, test } from 'vitest';
import { fileOfLocation, fileOfTurbopackName, fileOfWebpackRequest, packageOfPath } from './file-names.ts';

test.each([
  ['app/page.js', ' [app-rsc] (ecmascript, Next.js Server Component) <locals>'],
  ['app/(shop)/[id]/[...rest]/page.js', ' [app-client] (ecmascript)'],
  ['my app (old)/notes [draft]/a (2).js', ' (raw)'],
  ['app/logo.png', ' (static in ecmascript (url))'],
  ['node_modules/next/app-page.js', '?page=/page { M => "[project]/node_modules/other/a.js" }'],
  ['app/proxy.mjs', ' { server => "[project]/node_modules/other/a.js" } [app-rsc] (ecmascript)'],
  ['app/plain.js', ''],
  ['bin/run', ' [app-rsc] (ecmascript)'],
  ['app/menu.js', '/__nextjs-internal-proxy.mjs [app-rsc] (ecmascript)'],
])('the module %s ends before "%s"', (path, rest) => {
  expect(fileOfTurbopackName(`[project]/${path}${rest}`)).toBe(`[project]/${path}`);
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

test.each([
  '[project]/',
  '[project]/ (server-utils)',
  '[project]/apps/web (client-shared-chunks)',
  '[output]/.next/server/app/page.js',
  '[externals]/node:fs [external] (node:fs, cjs)',
  '[turbopack]/browser/runtime/base.ts [client] (ecmascript)',
])('%s is no source file', (name) => {
  expect(fileOfTurbopackName(name)).toBeNull();
});

test.each([
  ['/web/a.css.webpack[javascript/auto]!=!/web/node_modules/css-loader/index.js??one!/web/a.css?raw', '/web/a.css'],
  ['__barrel_optimize__?names=Star!=!C:\\web\\node_modules\\icons\\index.js', 'C:/web/node_modules/icons/index.js'],
  ['/web/node_modules/next/app-loader.js?page=%2Fpage!', '/web/node_modules/next/app-loader.js'],
  ['react', null],
  ['./app/page.js', './app/page.js'],
  ['react/jsx-runtime', null],
  ['../app-render/work-async-storage.external.js', null],
])('webpack’s request %s is for %s', (request, file) => {
  expect(fileOfWebpackRequest(request)).toBe(file);
});

test.each([
  ['file:///home/dev/my%20web/a.js:12:5', '/home/dev/my web/a.js'],
  ['file:///C:/web/a.mjs?t=1:3', 'C:/web/a.mjs'],
  ['C:\\web\\node_modules\\a\\b.js:1:1', 'C:/web/node_modules/a/b.js'],
  ['http://localhost:3000/main.js?v=2:7:1', 'http://localhost:3000/main.js'],
  ['node:internal/fs/utils:3:1', null],
  ['/home/dev/web', null],
])('the location %s is in %s', (location, file) => {
  expect(fileOfLocation(location)).toBe(file);
});
