// Each route's page data, static params and prerendering, and the modules that a worker loads for it.
import { promises, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { prerenderedPath } from '../secrets.ts';
import { packageOf } from './frames.ts';
import { pid, report } from './log.ts';
import { around, asWork, type Foreign, onResult, type Patch, type Wrapper } from './patches.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type BuildCategory, FRAMEWORK_PACKAGE, type RouteSettings } from './words.ts';
import { begin, currentWork, type Work } from './work.ts';

const SHORTEST_LOAD_US = 10_000;
const ROUTE_WORK: BuildCategory[] = [BUILD_CATEGORY.pageData, BUILD_CATEGORY.staticParams, BUILD_CATEGORY.prerender];

/** `/(store)/shop/[id]/page` is the route `/shop/[id]`. */
const routeOfAppPage = (page: string): string => page.replace(/\/(\([^/]*\)|@[^/]*)(?=\/)|\/(page|route)$/g, '') || '/';

function fileWithAnyExtension(stem: string): string | undefined {
  try {
    const names = readdirSync(dirname(stem)).filter((name) => name.startsWith(`${basename(stem)}.`));
    const name = names.find((name) => /^(\.page)?\.([cm]?[jt]sx?|mdx?)$/.test(name.slice(basename(stem).length)));
    return name && join(dirname(stem), name);
  } catch {
    return undefined;
  }
}

const pageFiles = new Map<string, string | undefined>();

function pageFile(folder: string, router: string, page: string): string | undefined {
  const key = router + page;
  if (!pageFiles.has(key)) {
    // `app/sitemap.ts` is the page `/sitemap.xml/route`.
    const stems = [page, `${page}/index`, page.replace(/(\.\w+)?(\/\[__metadata_id__\])?\/route$/, '')];
    const paths = ['', 'src'].flatMap((top) => stems.map((stem) => join(folder, top, router, stem)));
    pageFiles.set(key, paths.map(fileWithAnyExtension).find(Boolean));
  }
  return pageFiles.get(key);
}

/** A worker is told the app's folder along with the first page's data, if not with each page to prerender. */
let appFolder: string | undefined;

function beginRoute(category: BuildCategory, page: string, isApp: boolean, path?: string): Work {
  const router = isApp ? 'app' : 'pages';
  const args = {
    [BUILD_ARGUMENT.title]: path && prerenderedPath(path),
    [BUILD_ARGUMENT.file]: pageFile(appFolder ?? process.cwd(), router, page),
    [BUILD_ARGUMENT.router]: router,
  };
  return begin(category, isApp ? routeOfAppPage(page) : page, { args });
}

/** The argument of Next.js's `isPageStatic` names a page of the App Router in two ways. */
function pageOf({ page, originalAppPath, pageType }: Foreign): { page: string; isApp: boolean } {
  const isApp = pageType === 'app';
  return { page: (isApp && originalAppPath) || page, isApp };
}

const timingPageData = asWork((request: Foreign) => {
  appFolder = request.dir ?? appFolder;
  const { page, isApp } = pageOf(request);
  return beginRoute(BUILD_CATEGORY.pageData, page, isApp);
});

/** From Next.js 15, a route's fallback is one of these modes. Before, it is as `getStaticPaths` gives it. */
const FALLBACK_OF_MODE = new Map<unknown, RouteSettings['fallback']>([
  ['NOT_FOUND', false],
  ['PRERENDER', true],
  ['BLOCKING_STATIC_RENDER', 'blocking'],
]);

const reportingSettings = onResult((result, [request]) => {
  const { page, isApp } = pageOf(request);
  const fallback = FALLBACK_OF_MODE.get(result?.prerenderFallbackMode) ?? result?.prerenderFallback;
  if (!isApp) return report('route', { pid, route: page, fallback });
  // From Next.js 16.5, a route's `paramMatching` can also turn away the paths that were not prerendered.
  const dynamicParams = result?.prerenderFallbackMode === 'NOT_FOUND' ? false : undefined;
  report('route', { pid, route: routeOfAppPage(page), dynamic: result?.appConfig?.dynamic ?? 'auto', dynamicParams });
});

const collectingPageData: Wrapper = (original, file) => timingPageData(reportingSettings(original, file), file);

const listingParams = asWork((request: Foreign) => {
  const route = currentWork();
  if (route?.category !== BUILD_CATEGORY.pageData) return null;
  // The page and its layouts. This is said now, in case `generateStaticParams` never returns.
  const segments: Foreign[] | undefined = request?.segments ?? request?.generateParams;
  if (Array.isArray(segments)) {
    const dynamicParams = segments.every((segment) => segment?.config?.dynamicParams !== false);
    report('route', { pid, route: route.name, dynamicParams });
  }
  return begin(BUILD_CATEGORY.staticParams, route.name, { args: route.args });
});

// Up to Next.js 15.3, the path stands beside `pathMap`.
const prerendering = asWork(({ exportPath, pathMap, path }: Foreign) => {
  const entry = exportPath ?? pathMap;
  if (typeof entry?.page !== 'string') return null;
  return beginRoute(BUILD_CATEGORY.prerender, entry.page, Boolean(entry._isAppDir), entry.path ?? path);
});

/** Beside each page, Next.js writes the data that is also inside its HTML. One size a route is enough. */
function reportDataSizes(): void {
  const reported = new Set<string>();
  around(promises, 'writeFile', (path, data) => {
    const work = currentWork();
    const isPageData = /\.(rsc|json)$/.test(String(path)) && !/\.(segment|prefetch)\.rsc$/.test(String(path));
    if (work?.category !== BUILD_CATEGORY.prerender || !isPageData || reported.has(work.name)) return;
    reported.add(work.name);
    report('route', { pid, route: work.name, dataBytes: Buffer.byteLength(data) });
  });
}

/** A package counts with all that it loads in turn. A chunk of the build's output does not count its packages. */
export function beginModuleLoad(file: string): Work | null {
  const work = currentWork();
  if (!work) return null;
  const name = packageOf(file);
  const isInChunk = work.category === BUILD_CATEGORY.moduleLoad && !packageOf(work.args?.[BUILD_ARGUMENT.file] ?? '');
  if (!(isInChunk || ROUTE_WORK.includes(work.category)) || FRAMEWORK_PACKAGE.test(name ?? '')) return null;
  const args = { [BUILD_ARGUMENT.file]: file };
  return begin(BUILD_CATEGORY.moduleLoad, name ?? file, { args, shortestUs: SHORTEST_LOAD_US, isUnfollowed: true });
}

export const ROUTE_PATCHES: Patch[] = [
  {
    file: /\/next\/dist\/build\/(utils|static-paths\/(app|pages))\.js$/,
    wrap: {
      isPageStatic: collectingPageData,
      buildAppStaticPaths: listingParams,
      buildPagesStaticPaths: listingParams,
      buildStaticPaths: listingParams,
    },
  },
  { file: /\/next\/dist\/export\/worker\.js$/, onLoad: reportDataSizes, wrap: { exportPage: prerendering } },
];
