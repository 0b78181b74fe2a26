import { expect, test } from 'vitest';
import { safeBundlerText, safeScriptText, safeUrl } from './safe-text.ts';

test.each([
  ['https://me:pw@example.com:8443/hooks/KEY?v=1#a', 'https://example.com:8443/…'],
  ['https://example.com', 'https://example.com'],
  ['https://example.com/', 'https://example.com/'],
  ['https://example.com?KEY', 'https://example.com/…'],
  ['postgres://me:p@w@[::1]:5432/db', 'postgres://[::1]:5432/…'],
  ['https://me:12/34@example.com/', 'https://…'],
  ['//cdn.example.com/KEY', '//cdn.example.com/…'],
  ['mailto:me@example.com', 'mailto:…'],
])('of %s, only %s is kept', (url, safe) => expect(safeUrl(url)).toBe(safe));

// The shapes are those of real builds with Next.js 16.5.
test.each([
  ['uri "https:" "//me:KEY@example.com/KEY/a.css?k=KEY"', 'uri "https:" "//example.com/…"'],
  ['uri "//" "example.com/KEY"', 'uri "//" "example.com/…"'],
  ['data uri "image/png" "base64" "KEY"', 'data uri "image/png" …'],
  ['data uri "text/javascript" "" "export default "a] (KEY)""', 'data uri "text/javascript" …'],
  ['https://example.com/a b/KEY.woff2', 'https://example.com/…'],
  ['[project]/a.js?k=KEY [app-ssr] (ecmascript)', '[project]/a.js?… [app-ssr] (ecmascript)'],
  ['[project]/a.svg?k=a!b (c) KEY (static in css, tag client)', '[project]/a.svg?… (static in css, tag client)'],
  [
    '[project]/a.js { M => "[project]/b.js?KEY [rsc] (ecmascript)" }',
    '[project]/a.js { M => "[project]/b.js?… [rsc] (ecmascript)" }',
  ],
  [
    '[externals]/https:/example.com/KEY [external] (https://example.com/KEY, esm)',
    '[externals]/https:/example.com/… [external] (https://example.com/…',
  ],
  ['data:text/javascript,export default "a!/b KEY"', 'data:text/javascript,…'],
  ['/l.js!DATA:;base64,KEY', '/l.js!DATA:,…'],
  ['/css-loader.js??rule[1]!/font.css?{"variable":"a! KEY"}', '/css-loader.js?…!/font.css?…'],
  ['next-app-loader?page=%2Fpage&middlewareConfig=KEY!', 'next-app-loader?page=%2Fpage!'],
  ['/web/a.js?page=KEY', '/web/a.js?…'],
  ['/shop?token=KEY', '/shop?…'],
])("a bundler's %s is shown as %s", (text, safe) => {
  expect(safeBundlerText(text)).toBe(safe);
  expect(safeBundlerText(safe)).toBe(safe);
});

test.each([
  'uri "node:" "timers/promises"',
  '[project]/next/dist/esm/build/templates/app-page.js?page=/about/page { M => "[project]/a.js [rsc] (ecmascript)" }',
  '[project]/app/data:64f1ba [app-ssr] (ecmascript) <text/javascript>',
  '__barrel_optimize__?names=Star,Moon!=!/web/node_modules/icons/index.js',
  'C:/web/a.svg?url',
  'file:///web/a.js',
  'Is this slow?',
])("a bundler's %s stays as it is", (text) => expect(safeBundlerText(text)).toBe(text));

test.each([
  ['https://me:KEY@example.com/js/app.js?k=KEY#KEY:12:5', 'https://example.com/js/app.js?…:12:5'],
  ['http://localhost:3000/@scope/a.js:1:2', 'http://localhost:3000/@scope/a.js:1:2'],
  ['["https://example.com/a?KEY","b"]', '["https://example.com/a?…","b"]'],
  ['data:text/javascript;base64,KEY:1:1', 'data:text/javascript,…'],
  ['a ? b : c?.d', 'a ? b : c?.d'],
])("a profile's %s is shown as %s", (text, safe) => expect(safeScriptText(text)).toBe(safe));
