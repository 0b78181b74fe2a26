// Heavy code that each of several static workers loads for itself.
import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { formatBytes } from '../../trace-store/protocol/index.ts';
import type { Costs } from '../costs/costs.ts';
import { byProcess } from '../costs/thread-time.ts';
import { FITTED } from '../fitted.ts';
import { type Build, routeOfWork, type Work, workOf } from '../model/build.ts';
import { isOwnFile } from '../model/paths.ts';
import { chainTo, ownFileOf, pageFileOf } from '../model/routes.ts';
import { coveredUs, lengthUs } from '../periods.ts';
import { fewerWorkers } from '../remedies/memory.ts';
import { byHand } from '../remedies/remedy.ts';
import { formatWallTime } from '../words/amounts.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Description, Rule } from './rule.ts';

const BUNDLED = "the app's bundled code";

const busyUsOf = ({ busyUs }: Work): number => busyUs;
const heapBytesOf = (loads: Work[]): number => sumOf(loads, ({ heapGrowthBytes = 0 }) => heapGrowthBytes);

/** By package. Bundled modules run inside whichever route a worker loads first, so that work stands for them. */
function heavyLoads(build: Build, { frameworkUs }: Costs): Map<string, Work[]> {
  const isOfPackage = ({ kind, file }: Work) => kind === 'module-load' && !isOwnFile(file ?? '');
  const loads = workOf(build, 'module-load', 'page-data');
  const ofPackages = loads.filter((load) => isOfPackage(load) && load.busyUs >= FITTED.heavyPackageLoadUs);
  const inEachWorker = [...byProcess(loads.filter((load) => !isOfPackage(load))).values()];
  const heaviest = inEachWorker.flatMap((own) => largest(own, busyUsOf) ?? []);
  // One route that is far slower than the other workers' first ones is slow by itself.
  const usualUs = heaviest.map(busyUsOf).sort((a, b) => a - b)[Math.floor((heaviest.length - 1) / 2)];
  const leastUs = Math.max(FITTED.heavyBundleLoad.leastUs, FITTED.heavyBundleLoad.ofFramework * frameworkUs);
  const alike = heaviest.filter(({ busyUs }) => busyUs >= leastUs && busyUs <= 2 * usualUs);
  return groupedBy(ofPackages, ({ name }) => name).set(BUNDLED, alike);
}

function describe(build: Build, name: string, loads: Work[], allLoads: Work[]): Description {
  const routes = [...new Set(loads.flatMap((load) => routeOfWork(build, load) ?? []))].sort();
  const entry = build.modules.find((module) => module.package === name && module.viaPackage === name);
  const importer = entry && ownFileOf(build, entry);
  const hot =
    name === BUNDLED
      ? hotCodeIn(build, sumOf(loads, busyUsOf), (use) => use.own !== null && use.work?.category === 'page-data')
      : null;
  const edit = hot?.place?.file ?? importer?.path ?? pageFileOf(build, routes[0], build.work);
  const count = byProcess(loads).size;
  const memory = heapBytesOf(loads) > 0 ? ` and ${formatBytes(heapBytesOf(loads) / count)}` : '';
  const how = hot
    ? 'move the work at its top level into the function that needs it'
    : name === BUNDLED
      ? 'among the imports that it shares with other routes, find the module that does heavy work at its top level, and load that with import() inside the function that needs it'
      : `load ${name} with import() inside the function that needs it`;
  return {
    edit,
    line: hot?.place?.line,
    chain: importer ? [...chainTo(build, importer), name] : [],
    routes,
    memoryBytes: heapBytesOf(allLoads) || null,
    summary: `${count} workers each load ${name}, which takes ${formatWallTime(sumOf(loads, busyUsOf) / count)}${memory} every time.${hot ? ` ${whereTimeGoes(hot)}` : ''}`,
    remedies: [byHand('load-lazily', edit, how), fewerWorkers(build)],
  };
}

function isRepeated(loads: Work[]): boolean {
  const workerCount = byProcess(loads).size;
  const isSideBySide = workerCount > 1 && sumOf(loads, lengthUs) > 1.5 * coveredUs(loads);
  return workerCount >= FITTED.leastWorkers || isSideBySide;
}

export const workers: Rule = {
  kind: 'workers',
  needs: ['node'],
  find(build, costs) {
    const repeated = [...heavyLoads(build, costs)].filter(([, loads]) => isRepeated(loads));
    const heaviest = largest(repeated, ([, loads]) => sumOf(loads, busyUsOf));
    if (!heaviest) return [];
    const [name, loads] = heaviest;
    const work = repeated.flatMap(([, own]) => own);
    const culprit = `loading ${name} in many workers`;
    return [{ culprit, basis: 'measured', work, describe: () => describe(build, name, loads, work) }];
  },
};
