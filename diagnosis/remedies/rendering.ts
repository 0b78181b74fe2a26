// Rendering fewer pages during the build. Either way a server must render them later, so both can turn pages into 404s.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';
import { type Applies, ifConfig, remedy } from './remedy.ts';

export interface SlowRoute {
  route: string;
  file: string | null;
  isPagesRouter: boolean;
}

export const pathListerOf = ({ isPagesRouter }: SlowRoute): string =>
  isPagesRouter ? 'getStaticPaths' : 'generateStaticParams';

/** A sentence that says why the route cannot be rendered after the build. Null if nothing says so. */
export function whyOnlyPrerendered({ settings }: Build, { route }: SlowRoute): string | null {
  const { dynamicParams, dynamic } = settings.routes[route] ?? {};
  const lost = 'so a path that is left out of the build would be a 404.';
  if (settings.config?.output === 'export') return `The app has output: 'export', ${lost}`;
  if (dynamicParams === false) return `The route has dynamicParams = false, ${lost}`;
  return dynamic === 'error' ? `The route has dynamic = 'error', so it can only be prerendered.` : null;
}

function canRenderLater(build: Build, slow: SlowRoute): Applies[] {
  const isRouteKnown = slow.isPagesRouter || slow.route in build.settings.routes;
  return [
    whyOnlyPrerendered(build, slow) === null,
    ifConfig(build, () => true, "next.config does not have output: 'export'"),
    isRouteKnown || "neither the page nor a layout above it has dynamicParams = false or dynamic = 'error'",
  ];
}

export function fewerPaths(build: Build, slow: SlowRoute): Remedy | null {
  const needsFallback = slow.isPagesRouter && !build.settings.routes[slow.route]?.fallback;
  const fallback = ", set its fallback to 'blocking', and have getStaticProps return notFound for an unknown path";
  const how = `return only the most visited paths from ${pathListerOf(slow)} (at least one)${needsFallback ? fallback : ''}`;
  return remedy({
    name: 'fewer-paths',
    applies: canRenderLater(build, slow),
    steps: [{ kind: 'by hand', file: slow.file, how }],
    givesUp: 'the other paths are rendered on their first visit, so the server must be able to reach their data',
  });
}

function howToRenderOnRequest(build: Build, { isPagesRouter }: SlowRoute): string {
  if (isPagesRouter) return 'getServerSideProps in place of getStaticProps and getStaticPaths';
  if (!isNextAtLeast(build, 15)) return "export const dynamic = 'force-dynamic'";
  const connection = 'await connection() from next/server before the slow part';
  const suspense = 'in a component that is wrapped in <Suspense>';
  const { config } = build.settings;
  if (!config) return `${connection} (with cacheComponents, ${suspense})`;
  return config.cacheComponents ? `${connection}, ${suspense}` : connection;
}

export const renderOnRequest = (build: Build, slow: SlowRoute): Remedy | null =>
  remedy({
    name: 'render-on-request',
    applies: [...canRenderLater(build, slow), build.settings.routes[slow.route]?.dynamic !== 'force-static'],
    steps: [
      { kind: 'by hand', file: slow.file, how: `render it on request, with ${howToRenderOnRequest(build, slow)}` },
    ],
    givesUp: 'every visitor then waits for that work',
  });
