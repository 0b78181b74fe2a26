// A package that the user's code imports, with all that came in through it.
import { groupedBy, largestGroup } from '../../trace-store/base/lists.ts';
import type { Remedy } from '../../trace-store/protocol/index.ts';
import type { Costs } from '../costs/costs.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, type Module } from '../model/build.ts';
import { isScriptFile } from '../model/paths.ts';
import { chainTo, ownFileOf, routesReaching } from '../model/routes.ts';
import { keepOutOfServerBundle, optimizeImports } from '../remedies/packages.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, percent } from '../words/amounts.ts';
import type { Description, Rule } from './rule.ts';

function narrowerImport(name: string, modules: Module[], edit: string | null, hasOtherImporters: boolean): Remedy {
  const isInBrowser = modules.some(({ layers }) => layers.includes('browser'));
  const how = !isInBrowser
    ? `import only the parts of ${name} that it needs, each from its own path, or use a smaller package`
    : fileCountOf(modules) < FITTED.manyModules
      ? `use a smaller package than ${name}, or a prebuilt copy that the page loads with next/script`
      : `import only what it needs from ${name}, by name or, better, each part from its own path. With "import *", or a name that is looked up at run time, all of it is bundled. If it does so already, only a smaller package helps`;
  return byHand(
    'narrower-import',
    edit,
    how + (hasOtherImporters ? '. Do the same in the other files that import it' : ''),
  );
}

function describe(build: Build, costs: Costs, name: string, modules: Module[]): Description {
  const costOf = (module: Module) => costs.of({ modules: [module] });
  const wallUs = costs.of({ modules });
  const importers = largestGroup(modules, (module) => ownFileOf(build, module), costOf);
  const packages = largestGroup(modules, (module) => module.package, costOf);
  const { key: importer = null, groupCount: importerCount = 0, amount: importerUs = 0 } = importers ?? {};
  const { key: heaviest = name, groupCount: packageCount = 0, amount: heaviestUs = 0 } = packages ?? {};

  const isUnwritten = build.unwrittenImports.some((found) => found.package === name && found.file === importer?.path);
  const isEverywhere = importerCount >= FITTED.manyImporters && importerUs < wallUs / 2;
  const edit = isUnwritten || isEverywhere ? null : (importer?.path ?? null);
  const summary = [
    `It brings ${counted(fileCountOf(modules), 'module')}${packageCount > 1 ? ` from ${packageCount} packages` : ''} into the build.`,
    heaviest !== name && `${heaviest} has ${percent(heaviestUs, wallUs)} of the cost.`,
    importerCount > 1 && !isUnwritten && `At least ${importerCount} of your files import it.`,
    isEverywhere && !isUnwritten && 'Each uses a part of it, so no single edit removes it.',
    isUnwritten && `${importer?.path} does not import it by name, so a plugin in next.config most likely adds it.`,
    edit && !isScriptFile(edit) && `If ${edit} has no such import, a loader adds it, as set in next.config.`,
  ];
  const inCode = isUnwritten
    ? byHand(
        'lighter-plugin',
        null,
        `turn off what you do not use of the plugin that adds ${name}, or use the plugin only for the builds that you release`,
      )
    : isEverywhere
      ? byHand('smaller-package', null, `use a smaller package than ${name}`)
      : narrowerImport(name, modules, edit, importerCount > 1);
  return {
    edit,
    chain: importer ? [...chainTo(build, importer), name] : [],
    routes: routesReaching(build, modules),
    summary: summary.filter(Boolean).join(' '),
    remedies: [inCode, keepOutOfServerBundle(build, name, modules), optimizeImports(build, name, modules)],
  };
}

export const heavyPackage: Rule = {
  kind: 'package',
  needs: ['modules'],
  find: (build, costs) =>
    [...groupedBy(build.modules, ({ viaPackage }) => viaPackage)].flatMap(([name, modules]) =>
      name === null
        ? []
        : {
            culprit: name,
            basis: 'apportioned',
            modules,
            describe: (kept) => describe(build, costs, name, kept.modules),
          },
    ),
};
