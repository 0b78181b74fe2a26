import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export interface PageAsset {
  body: Uint8Array<ArrayBuffer>;
  headers: Record<string, string>;
}

/**
 * The renderer's files by the path of their address. A request only ever picks from this map, and names no file.
 * The page adds `query` to the addresses of its script and its style sheet.
 */
export function readPageAssets(folder: string, query = ''): Map<string, PageAsset> {
  const assets = new Map<string, PageAsset>();
  for (const name of readdirSync(folder)) {
    const type = CONTENT_TYPES[extname(name)];
    if (!type) continue;
    const bytes = readFileSync(join(folder, name));
    const isPage = name === 'index.html';
    assets.set(isPage ? '/' : `/${name}`, {
      body: isPage ? Buffer.from(bytes.toString().replace(/(?<="main\.(js|css))"/g, `${query}"`)) : bytes,
      headers: {
        'content-type': type,
        'content-security-policy': CONTENT_SECURITY_POLICY,
        'x-content-type-options': 'nosniff',
        'cross-origin-resource-policy': 'same-origin',
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-store',
      },
    });
  }
  return assets;
}
