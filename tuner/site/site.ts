// Reads what a build made: its routes and its pages.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { jsonOf } from '../edits/json.ts';
import { originalText } from '../edits/variant.ts';
import { type Declaration, declarationsOf, type Page, pageOf } from './page.ts';

/** Comparing takes time and memory. Of more pages than this, an even sample is compared. */
const MOST_PAGES = 1000;
const MOST_REQUESTS = 10;

export interface Site {
  /** Each route, and each path that was prerendered. */
  routes: Set<string>;
  /** By path. */
  pages: Map<string, Page>;
  /** Pages that are rendered on request and have no parameters, so that they can be asked for. */
  askable: string[];
  /** Parts of a sentence, for what `pages` leaves out. */
  notChecked: string[];
  readPage(html: string): Page;
}

/** Next.js's output folder, which is `.next` unless the config names another. Null if the build made none. */
export function outputFolderOf(app: string): string | null {
  const folders = ['.next', ...readdirSync(app)].map((name) => join(app, name));
  return folders.find((folder) => existsSync(join(folder, 'routes-manifest.json'))) ?? null;
}

const evenSample = <Item>(items: Item[], most: number): Item[] =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, index) => items[Math.floor((index * items.length) / most)]);

const filesIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];

/** What a route handler gave, such as a sitemap, by its lines; or an image, by its hash. */
function bodyAsPage(body: Buffer): Page {
  const content = body.includes(0) ? [createHash('sha256').update(body).digest('hex')] : body.toString().split('\n');
  return { content, classes: [], styles: new Set(), styledClasses: new Set() };
}

export function siteIn(output: string): Site {
  const manifest = (path: string) => jsonOf(originalText(join(output, path)));
  const appRoutes = Object.entries(manifest('app-path-routes-manifest.json')).map(([file, route]) => ({
    route: String(route),
    isPage: file.endsWith('/page'),
  }));
  const pagesRoutes = Object.entries(manifest('server/pages-manifest.json'))
    .filter(([route]) => !/^\/(_app|_document|_error|404|500)$/.test(route))
    .map(([route, file]) => ({ route, isPage: !/^\/api(\/|$)/.test(route), isStatic: String(file).endsWith('.html') }));
  const prerendered = Object(manifest('prerender-manifest.json').routes);
  const prerenderedRoutes = new Set(
    Object.entries(prerendered).flatMap(([path, facts]) => [path, Object(facts).srcRoute]),
  );
  const onRequest = [...appRoutes, ...pagesRoutes.filter(({ isStatic }) => !isStatic)].filter(
    ({ route }) => !prerenderedRoutes.has(route) && !route.startsWith('/_'),
  );
  const askable = onRequest.filter(({ route, isPage }) => isPage && !route.includes('[')).map(({ route }) => route);

  const sheets = new Map<string, Declaration[]>();
  const styleSheetAt = (address: string) => {
    const file = decodeURIComponent(/\/_next\/(static\/[^?]+)/.exec(address)?.[1] ?? '');
    if (!sheets.has(file)) sheets.set(file, declarationsOf(originalText(join(output, file)) ?? ''));
    return sheets.get(file) as Declaration[];
  };
  const readPage = (html: string) => pageOf(html, styleSheetAt);
  const files = ['app', 'pages']
    .flatMap((router) =>
      filesIn(join(output, 'server', router)).map((file) => ({
        path: `/${file.replaceAll(sep, '/')}`,
        file: join(output, 'server', router, file),
      })),
    )
    .filter(({ path }) => /\.(html|body)$/.test(path))
    .sort((a, b) => a.path.localeCompare(b.path, 'en'));
  const pages = evenSample(files, MOST_PAGES).map(({ path, file }): [string, Page] => [
    path.replace(/(index)?\.(html|body)$/, ''),
    path.endsWith('.body') ? bodyAsPage(readFileSync(file)) : readPage(readFileSync(file, 'utf8')),
  ]);

  const unasked = onRequest.length - Math.min(askable.length, MOST_REQUESTS);
  return {
    routes: new Set([...[...appRoutes, ...pagesRoutes].map(({ route }) => route), ...Object.keys(prerendered)]),
    pages: new Map(pages),
    askable: evenSample(askable.sort(), MOST_REQUESTS),
    notChecked: [
      ...(files.length > MOST_PAGES ? [`${files.length - MOST_PAGES} of the ${files.length} prerendered pages`] : []),
      ...(unasked > 0
        ? [`${unasked} of the routes that run on request, such as API routes and those with parameters`]
        : []),
    ],
    readPage,
  };
}
