// Heavy code that each of several static workers loads for itself.

import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, formatBytes } from '../../trace-store/protocol/index.ts';
import type { GroupWords } from '../../trace-store/queries/groups.ts';
import { WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import { processOf } from '../costs/thread-time.ts';
import { isOwnFile } from '../model/project-files.ts';
import type { Build } from '../model/read-build.ts';
import { coveredUs } from '../periods.ts';
import { formatWallTime } from '../words/index.ts';
import { pageFileOf } from './prerender.ts';
import { type Description, editing, ORDINARY, type Rule, unclaimedSpans } from './rule.ts';

/** Even a build with one worker at a time may start one for page data and another for prerendering. */
const LEAST_WORKERS = 3;
const HEAVY_PACKAGE_US = 0.5e6;
/** The first route of every worker also loads Next.js, which takes up to this share of the framework's compiling. */
const HEAVY_BUNDLE_US = 1e6;
const HEAVY_BUNDLE_PART = 0.3;
const BUNDLED = "the app's bundled code";

const isRoute = ({ category }: GroupWords) =>
  category === BUILD_CATEGORY.pageData || category === BUILD_CATEGORY.prerender;

/** By package. Bundled modules run inside whichever route a worker loads first, so that span stands for them. */
function heavyLoads(build: Build): Map<string, Position[]> {
  const { spans, costs } = build;
  const isOfPackage = (at: Position) => !isOwnFile(spans.argument(at, BUILD_ARGUMENT.file) ?? '');
  const loads = unclaimedSpans(build, BUILD_CATEGORY.moduleLoad);
  const ofPackages = loads.filter((at) => isOfPackage(at) && spans.busyUs(at) >= HEAVY_PACKAGE_US);
  const ofBundles = [...loads.filter((at) => !isOfPackage(at)), ...unclaimedSpans(build, BUILD_CATEGORY.pageData)];
  const heaviestInEach = Array.from(groupedBy(ofBundles, (at) => processOf(spans, at)).values(), (own) =>
    largest(own, spans.busyUs),
  );
  // One route that is far slower than the others' first ones is slow by itself.
  const usual = heaviestInEach.map(spans.busyUs).sort((a, b) => a - b)[Math.floor((heaviestInEach.length - 1) / 2)];
  const leastUs = Math.max(HEAVY_BUNDLE_US, HEAVY_BUNDLE_PART * costs.frameworkUs);
  const alike = heaviestInEach.filter((at) => spans.busyUs(at) >= leastUs && spans.busyUs(at) <= 2 * usual);
  return groupedBy(ofPackages, (at) => spans.words(at).name).set(BUNDLED, alike);
}

function describe(build: Build, name: string, loads: Position[], all: Position[]): Description {
  const { spans, files, imports } = build;
  const askers = loads.map((at) => (isRoute(spans.words(at)) ? at : spans.above(at, isRoute)));
  const routes = [...new Set(askers.map((at) => spans.words(at).name))].sort();
  const entry = imports.order.find((module) => imports.entry[module] === module && files.packageOf(module) === name);
  const importer = entry === undefined ? WITHOUT_MODULE : imports.lastOwn[entry];
  const edit = importer === WITHOUT_MODULE ? pageFileOf(build, routes[0], askers) : files.pathOf(importer);
  const bytesOf = (some: Position[]) => sumOf(some, (at) => Number(spans.argument(at, BUILD_ARGUMENT.heapGrowth)));
  const count = new Set(loads.map((at) => processOf(spans, at))).size;
  const memory = bytesOf(loads) > 0 ? ` and ${formatBytes(bytesOf(loads) / count)}` : '';
  const lazily =
    name === BUNDLED
      ? 'among the imports that it shares with other routes, find the module that does heavy work at its top level, and load that with import() inside the function that needs it.'
      : `load ${name} with import() inside the function that needs it.`;
  return {
    edit,
    chain: importer === WITHOUT_MODULE ? [] : [...files.chainTo(importer), name],
    routes,
    memoryBytes: bytesOf(all) || null,
    summary: `${count} workers each load ${name}, which takes ${formatWallTime(sumOf(loads, spans.busyUs) / count)}${memory} every time.`,
    advice: `${editing(edit, lazily)} Fewer workers, set by experimental.cpus in next.config, would need less memory.`,
  };
}

export const workers: Rule = (build) => {
  const { spans } = build;
  const byWorker = (loads: Position[]) => groupedBy(loads, (at) => processOf(spans, at));
  const openUs = (loads: Position[]) => coveredUs(loads.map(spans.range));
  const isSideBySide = (loads: Position[]) =>
    byWorker(loads).size > 1 && sumOf(loads, spans.lengthUs) > 1.5 * openUs(loads);
  const repeated = [...heavyLoads(build)].filter(
    ([, loads]) => byWorker(loads).size >= LEAST_WORKERS || isSideBySide(loads),
  );
  if (repeated.length === 0) return [];

  const all = repeated.flatMap(([, loads]) => loads);
  const [name, heaviest] = largest(repeated, ([, loads]) => sumOf(loads, spans.busyUs));
  const running = all.map((at) => ({ from: spans.range(at).from, to: spans.range(at).from + spans.busyUs(at) }));
  return [
    {
      kind: 'workers',
      culprit: `loading ${name} in many workers`,
      wallUs: coveredUs(running),
      basis: 'measured',
      ordinary: ORDINARY.routes,
      spans: all,
      describe: () => describe(build, name, heaviest, all),
    },
  ];
};
