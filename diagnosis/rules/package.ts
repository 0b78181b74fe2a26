// A package that the user's code imports, with all that came in through it.
import { groupedBy, largestGroup } from '../../trace-store/base/lists.ts';
import type { Remedy } from '../../trace-store/protocol/index.ts';
import type { Costs } from '../costs/costs.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, type Module, type Work, workOf } from '../model/build.ts';
import { type ImportPlace, type PackageImports, packageImports } from '../model/package-imports.ts';
import { isScriptFile } from '../model/paths.ts';
import { chainTo, chainToFiles, ownFileOf, routesReaching, routesReachingFiles } from '../model/routes.ts';
import { keepOutOfServerBundle, mendDependency, oneCopy, optimizeImports } from '../remedies/packages.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, percent } from '../words/amounts.ts';
import { placeOf, placesOf } from '../words/places.ts';
import type { Description, Rule } from './rule.ts';

/** `mayTakeAll` is false where the import graph shows that no file has an `import *` of it. */
function howToNarrow(name: string, modules: Module[], mayTakeAll: boolean): string {
  const isInBrowser = modules.some(({ layers }) => layers.includes('browser'));
  if (isInBrowser && fileCountOf(modules) < FITTED.manyModules)
    return `use a smaller package than ${name}, or a prebuilt copy that the page loads with next/script`;
  return isInBrowser && mayTakeAll
    ? `import only what it needs from ${name}, by name or, better, each part from its own path. With "import *", or a name that is looked up at run time, all of it is bundled. If it does so already, only a smaller package helps`
    : `import only the parts of ${name} that it needs, each from its own path if it has such paths, or use a smaller package`;
}

function narrowerImport(how: string, edit: string | null, hasOtherImporters: boolean): Remedy {
  return byHand(
    'narrower-import',
    edit,
    how + (hasOtherImporters ? '. Do the same in the other files that import it' : ''),
  );
}

/** What is known of how the package gets in. */
interface Blame extends Omit<Description, 'summary'> {
  sentences: (string | false | null)[];
}

const lighterPlugin = (name: string): Remedy =>
  byHand(
    'lighter-plugin',
    null,
    `turn off what you do not use of the plugin that adds ${name}, or use the plugin only for the builds that you release`,
  );

const smallerPackage = (name: string): Remedy => byHand('smaller-package', null, `use a smaller package than ${name}`);

const addedByPlugin = (file?: string) =>
  `${file} does not import it by name, so a plugin in next.config most likely adds it.`;

const addedByLoader = (edit: string | null) =>
  edit && !isScriptFile(edit) && `If ${edit} has no such import, a loader adds it, as set in next.config.`;

const EACH_USES_A_PART = 'Each uses a part of it, so no single edit removes it.';

function blameFirstImporters(build: Build, costs: Costs, name: string, modules: Module[]): Blame {
  const importers = largestGroup(
    modules,
    (module) => ownFileOf(build, module),
    (module) => costs.of({ modules: [module] }),
  );
  const { key: importer = null, groupCount: importerCount = 0, amount: importerUs = 0 } = importers ?? {};
  const place = { chain: importer ? [...chainTo(build, importer), name] : [], routes: routesReaching(build, modules) };
  if (build.unwrittenImports.some((found) => found.package === name && found.file === importer?.path))
    return { ...place, edit: null, sentences: [addedByPlugin(importer?.path)], remedies: [lighterPlugin(name)] };

  const isEverywhere = importerCount >= FITTED.manyImporters && importerUs < costs.of({ modules }) / 2;
  const edit = isEverywhere ? null : (importer?.path ?? null);
  return {
    ...place,
    edit,
    sentences: [
      importerCount > 1 && `At least ${importerCount} of your files import it.`,
      isEverywhere && EACH_USES_A_PART,
      addedByLoader(edit),
    ],
    remedies: [
      isEverywhere ? smallerPackage(name) : narrowerImport(howToNarrow(name, modules, true), edit, importerCount > 1),
    ],
  };
}

const takesAll = (place: ImportPlace): string =>
  `${placeOf(place)} takes all of ${place.imported.package} with "import *".`;

function blameImports(build: Build, name: string, modules: Module[], found: PackageImports): Blame {
  const { own, heavy, decisive, inDependency, copies } = found;
  const blamed = heavy.length > 0 ? heavy : own;
  const importers = blamed.map(({ importer }) => importer);
  const chain = chainToFiles(build, importers);
  const entered = blamed.find(({ path }) => path === chain.at(-1))?.imported.package ?? name;
  const inside = inDependency ? [inDependency.path, inDependency.imported.package as string] : [];
  const edit = decisive?.path ?? null;
  const copyNames = copies.map(({ folder, version }) => (version ? `${folder} (${version})` : folder));
  const count = new Set(own.map(({ path }) => path)).size;

  const how = howToNarrow(
    name,
    modules,
    heavy.some(({ isNamespace, line }) => isNamespace || line === null),
  );
  const inCode = heavy.length > 0 ? narrowerImport(how, edit, !decisive) : smallerPackage(name);
  return {
    edit,
    line: decisive?.line,
    chain: [...chain, entered, ...inside],
    routes: routesReachingFiles(build, importers),
    sentences: [
      inDependency &&
        `The cost arises inside a dependency: ${inDependency.isNamespace ? takesAll(inDependency) : `${placeOf(inDependency)} imports ${inDependency.imported.package}.`}`,
      copies.length > 0 && `${copies.length} copies of one package are compiled: ${copyNames.join(' and ')}.`,
      count > 1 && `${count} of your files import ${name}.`,
      count > 1 && heavy.length === 0 && EACH_USES_A_PART,
      count > 1 && decisive && `Only ${edit} brings in most of it.`,
      count > 1 &&
        heavy.length > 0 &&
        !decisive &&
        `No single edit removes it: most of it comes in through ${heavy.length > 1 ? 'each of ' : ''}${placesOf(heavy)}${heavy.length > 1 ? '' : ', but the others need much of that too'}.`,
      decisive?.isNamespace === true && takesAll(decisive),
      decisive?.line === null && addedByLoader(edit),
    ],
    remedies: [
      inDependency?.isNamespace ? mendDependency(inDependency) : inCode,
      copies.length > 0 ? oneCopy(copies) : null,
    ],
  };
}

function describe(build: Build, costs: Costs, name: string, modules: Module[]): Description {
  const costOf = (module: Module) => costs.of({ modules: [module] });
  const packages = largestGroup(modules, (module) => module.package, costOf);
  const { key: heaviest = name, groupCount: packageCount = 0, amount: heaviestUs = 0 } = packages ?? {};
  const isUnwritten = build.unwrittenImports.some((found) => found.package === name);
  const imports = build.importGraph && !isUnwritten ? packageImports(build.importGraph, modules, costOf) : null;
  const { sentences, remedies, ...place } = imports
    ? blameImports(build, name, modules, imports)
    : blameFirstImporters(build, costs, name, modules);
  const summary = [
    `It brings ${counted(fileCountOf(modules), 'module')}${packageCount > 1 ? ` from ${packageCount} packages` : ''} into the build.`,
    heaviest !== name && `${heaviest} has ${percent(heaviestUs, costs.of({ modules }))} of the cost.`,
    ...sentences,
  ];
  return {
    ...place,
    summary: summary.filter(Boolean).join(' '),
    remedies: [...remedies, keepOutOfServerBundle(build, name, modules), optimizeImports(build, name, modules)],
  };
}

/** Before a route can be rendered, its worker loads the chunks. Turbopack names a chunk after the folder of its modules. */
function chunkLoadsOf(loads: Work[], name: string): Work[] {
  const start = `node_modules_${name.replace('/', '_')}_`;
  return loads.filter((load) => load.name.split('/').at(-1)?.startsWith(start));
}

export const heavyPackage: Rule = {
  kind: 'package',
  needs: ['modules'],
  find(build, costs) {
    const loads = workOf(build, 'module-load');
    return [...groupedBy(build.modules, ({ viaPackage }) => viaPackage)].flatMap(([name, modules]) =>
      name === null
        ? []
        : {
            culprit: name,
            basis: 'apportioned',
            modules,
            work: chunkLoadsOf(loads, name),
            describe: (kept) => describe(build, costs, name, kept.modules),
          },
    );
  },
};
