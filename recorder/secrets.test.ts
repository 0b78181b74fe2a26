import { expect, test } from 'vitest';
import { bareRequest, fetchedHost, prerenderedPath } from './secrets.ts';

test.each([
  [{}, 'https://hooks.test/hooks/SECRET?v=1', 'https://hooks.test/…'],
  [{ HOOK: 'https://hooks.test/hooks/SECRET?v=1' }, 'https://hooks.test/hooks/SECRET?v=1', '$HOOK/…'],
  [{ HOOK: 'https://me:pw@SECRET.test:443/a/' }, 'https://secret.test/a', '$HOOK/…'],
  [{ npm_config_tenant: 'SECRET' }, 'https://secret.api.test/posts', '$npm_config_tenant/…'],
  [{ CMS: 'https://api.test/cms', SHOP: 'https://api.test/shopping' }, 'https://api.test/cms/1', '$CMS/…'],
  [{ NODE_ENV: 'production' }, 'https://production.test/a', 'https://production.test/…'],
  [{}, 'http://[SECRET/a', 'http://…'],
])('with %j, a fetch of %s is kept as %s', (env, url, kept) => {
  expect(fetchedHost(url, env)).toBe(kept);
});

test('a prerendered path loses the values of variables, encoded or not, and its query', () => {
  const env = { KEY: 'a secret?', npm_config_preview: 'preview-key' };
  expect(prerenderedPath('/a secret?/a%20secret%3F/preview-key/post?x=1', env)).toBe(
    '/$KEY/$KEY/$npm_config_preview/post',
  );
});

test.each([
  ['/tools/loader.js?key=SECRET!/app/a.svg?raw', '/tools/loader.js!/app/a.svg'],
  ['data:text/javascript,SECRET', 'data:text/javascript,…'],
])('of the request %s, %s is kept', (request, kept) => {
  expect(bareRequest(request)).toBe(kept);
});
