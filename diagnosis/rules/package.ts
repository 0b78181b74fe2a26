// A package that the user's code imports, with all that came in through it.

import { groupedBy, largest } from '../../trace-store/base/lists.ts';
import { type ModuleIndex, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import { SCRIPT_FILE } from '../costs/module-costs.ts';
import { MET } from '../model/imports.ts';
import type { Build } from '../model/read-build.ts';
import { counted, editing, isAtLeast, moduleSuspect, percent, type Rule } from './rule.ts';

/** With fewer, the cost lies in a few large files, which no narrower import avoids. */
const MANY_MODULES = 30;
const MANY_IMPORTERS = 5;
/** Turbopack has the layer in a module's name, and webpack in an argument. */
const LAYER_IN_NAME = / \[([\w-]+)\](?= |$)/;
const BROWSER_LAYER = /client|browser/;
const APP_SERVER_LAYER = /rsc|app-route/;

function layersOf({ spans, modules: { moduleAt, tops } }: Build, wanted: Set<ModuleIndex>): string[] {
  const layers = new Set<string>();
  for (const at of tops) {
    if (!wanted.has(moduleAt[at])) continue;
    const layer = spans.argument(at, 'layer') ?? LAYER_IN_NAME.exec(spans.argument(at, 'name') ?? '')?.[1];
    if (layer) layers.add(layer);
  }
  return [...layers];
}

function externalOption(build: Build): string {
  const isNew = isAtLeast(build, 15) ?? (build.bundler === 'turbopack' && !build.isDev ? true : null);
  if (isNew === false) return 'experimental.serverComponentsExternalPackages';
  return `serverExternalPackages${isNew ? '' : ' (before Next.js 15, experimental.serverComponentsExternalPackages)'}`;
}

function adviceFor(build: Build, name: string, modules: ModuleIndex[], layers: string[]): string {
  const { imports, bundler } = build;
  const isMany = modules.length >= MANY_MODULES;
  const narrower = `import only the parts of ${name} that it needs, each from its own path, or use a smaller package.`;
  if (modules.every((module) => imports.met[module] !== MET.bundled)) return narrower;
  if (!layers.some((layer) => BROWSER_LAYER.test(layer))) {
    const isOfAppRouter = layers.some((layer) => APP_SERVER_LAYER.test(layer));
    const external = ` Only the server uses it, so you can also list it under ${externalOption(build)} in next.config, which keeps it out of the bundle.`;
    return narrower + (isOfAppRouter ? external : '');
  }
  if (!isMany) return `use a smaller package than ${name}, or a prebuilt copy that the page loads with next/script.`;
  const byName = `import only what it needs from ${name}, by name or, better, each part from its own path. With "import *", or a name that is looked up at run time, all of it is bundled. If it does so already, only a smaller package helps.`;
  const canOptimize = bundler === 'webpack' && isAtLeast(build, 13, 5) !== false;
  return (
    byName +
    (canOptimize ? ' For named imports, list it under experimental.optimizePackageImports in next.config.' : '')
  );
}

/** Its cost is spread over its importers, so each takes only a part, as it should. */
function adviceForEverywhere({ bundler, isDev, spans }: Build): string {
  const hasCache = !isDev && (bundler === 'webpack' || spans.named('save snapshot').length > 0);
  const cache = hasCache
    ? ' Keep .next/cache from one build to the next, in CI too, so that it is compiled only once.'
    : '';
  return `Many files each use a part of it, so no single edit removes it, and only a smaller package would cost less.${cache}`;
}

export const heavyPackage: Rule = (build) => {
  const { costs, imports, files } = build;
  const inPackages = costs.unclaimed().filter((module) => imports.entry[module] !== WITHOUT_MODULE);
  return Array.from(
    groupedBy(inPackages, (module) => files.packageOf(imports.entry[module])),
    ([name, modules]) =>
      moduleSuspect(build, 'package', name, modules, () => {
        const byImporter = groupedBy(modules, (module) => imports.lastOwn[module]);
        const [importer, ofImporter] = largest(byImporter, ([, own]) => costs.wallUsOf(own));
        const edit = importer === WITHOUT_MODULE ? null : files.pathOf(importer);
        const byPackage = groupedBy(modules, (module) => files.packageOf(module));
        const [heaviest, ofHeaviest] = largest(byPackage, ([, own]) => costs.wallUsOf(own));
        const layers = layersOf(build, new Set(modules.map((module) => imports.entry[module])));
        const isEverywhere =
          byImporter.size >= MANY_IMPORTERS && costs.wallUsOf(ofImporter) < costs.wallUsOf(modules) / 2;
        const others = byImporter.size > 1 ? ' Do the same in the other files that import it.' : '';
        const added =
          edit && !SCRIPT_FILE.test(edit)
            ? ` If ${edit} has no such import, a loader adds it, as set in next.config.`
            : '';
        const summary = [
          `It brings ${counted(modules.length, 'module')}${byPackage.size > 1 ? ` from ${byPackage.size} packages` : ''} into the build.`,
          heaviest !== name &&
            `${heaviest} has ${percent(costs.wallUsOf(ofHeaviest), costs.wallUsOf(modules))} of the cost.`,
          byImporter.size > 1 && `At least ${byImporter.size} of your files import it.`,
        ];
        return {
          edit,
          chain: edit ? [...files.chainTo(importer), name] : [],
          routes: files.routesReaching(byImporter.keys()),
          summary: summary.filter(Boolean).join(' '),
          advice: isEverywhere
            ? adviceForEverywhere(build)
            : editing(edit, adviceFor(build, name, modules, layers)) + others + added,
        };
      }),
  );
};
