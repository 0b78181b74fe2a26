// Heavy code that each of several static workers loads for itself.

import { BUILD_ARGUMENT, BUILD_CATEGORY, formatBytes, formatWallTime } from '../../../protocol/index.ts';
import type { Position } from '../../../store/indexes.ts';
import { groupedBy, largest, sumOf } from '../../findings/lists.ts';
import { WITHOUT_MODULE } from '../../findings/modules.ts';
import { isOwnFile } from '../../findings/project-files.ts';
import { coveredUs } from '../periods.ts';
import { editing, ORDINARY, type Rule, unclaimedSpans } from '../rule.ts';
import { processOf } from '../thread-time.ts';
import { pageFileOf } from './prerender.ts';

/** Even a build with one worker at a time may start one for page data and another for prerendering. */
const LEAST_WORKERS = 3;
const HEAVY_LOAD_US = 0.5e6;

export const workers: Rule = (build) => {
  const { spans, files, imports } = build;
  const workerCount = (loads: Position[]) => new Set(loads.map((at) => processOf(spans, at))).size;
  const busyUs = (loads: Position[]) => sumOf(loads, spans.busyUs);
  const openUs = (loads: Position[]) => coveredUs(loads.map(spans.range));
  const isSideBySide = (loads: Position[]) => sumOf(loads, spans.lengthUs) > 1.5 * openUs(loads);
  const repeated = [
    ...groupedBy(unclaimedSpans(build, BUILD_CATEGORY.moduleLoad), (at) => spans.words(at).name),
  ].filter(
    ([, loads]) =>
      busyUs(loads) >= HEAVY_LOAD_US * workerCount(loads) &&
      (workerCount(loads) >= LEAST_WORKERS || isSideBySide(loads)),
  );
  if (repeated.length === 0) return [];

  const all = repeated.flatMap(([, loads]) => loads);
  const [name, heaviest] = largest(repeated, ([, loads]) => busyUs(loads));
  const isPackage = !isOwnFile(spans.argument(heaviest[0], BUILD_ARGUMENT.file) ?? '');
  const isRoute = ({ category }: { category: string }) =>
    category === BUILD_CATEGORY.pageData || category === BUILD_CATEGORY.prerender;
  const askers = heaviest.map((at) => spans.above(at, isRoute)).filter((at) => isRoute(spans.words(at)));
  const routes = [...new Set(askers.map((at) => spans.words(at).name))].sort();
  const describe = () => {
    const entry = imports.order.find((module) => imports.entry[module] === module && files.packageOf(module) === name);
    const importer = entry === undefined ? WITHOUT_MODULE : imports.lastOwn[entry];
    const edit = importer === WITHOUT_MODULE ? pageFileOf(build, routes[0], askers) : files.pathOf(importer);
    const bytes = sumOf(all, (at) => Number(spans.argument(at, BUILD_ARGUMENT.heapGrowth)));
    const count = workerCount(heaviest);
    const each = `${formatWallTime(busyUs(heaviest) / count)}${bytes > 0 ? ` and ${formatBytes(bytes / count)}` : ''}`;
    const lazily = isPackage
      ? `load ${name} with import() inside the function that needs it.`
      : 'find the module among its imports that does heavy work at its top level, and load it with import() inside the function that needs it.';
    return {
      edit,
      chain: importer === WITHOUT_MODULE ? [] : [...files.chainTo(importer), name],
      routes,
      memoryBytes: bytes || null,
      summary: `${count} workers each load ${name}, which takes ${each} every time.`,
      advice: `${editing(edit, lazily)} Fewer workers, set by experimental.cpus in next.config, would need less memory.`,
    };
  };
  const culprit = `static workers loading ${isPackage ? name : 'shared server code'}`;
  return [
    {
      kind: 'workers',
      culprit,
      wallUs: openUs(all),
      basis: 'measured',
      ordinary: ORDINARY.routes,
      spans: all,
      describe,
    },
  ];
};
