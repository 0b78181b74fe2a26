// What makes a package cheaper to bundle. Next.js refuses a package that is under both of the two options here.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, isNextAtLeast, type Module, type PackageCopy } from '../model/build.ts';
import { isOptimizedByDefault } from '../model/framework.ts';
import { importedBy, reachedFrom } from '../model/import-graph.ts';
import type { ImportPlace } from '../model/package-imports.ts';
import { isStyleSheet, withoutModulesFolder } from '../model/paths.ts';
import { type Applies, byHand, ifConfig, ifNextAtLeast, remedy } from './remedy.ts';

/** A list may name a path inside the package, as in `react-icons/fa`. */
const isListed = (name: string, ...lists: string[][]): boolean =>
  lists.flat().some((item) => item === name || item.startsWith(`${name}/`));

const NEEDS_THE_BUNDLER = /^(react|react-dom|next|server-only)\/|\.([cm]?ts|[jt]sx|css|s[ac]ss)$/;

/** Node would load it without the bundler's compiler and aliases, and so with another copy of React. */
function ifPlainNodeCode({ importGraph: graph }: Build, name: string): Applies {
  const condition = `${name} is plain Node.js code that uses neither React nor Next.js`;
  if (!graph) return condition;
  const files = [
    ...reachedFrom(
      graph.files.filter((file) => file.package === name),
      (file) => importedBy(graph, file),
    ),
  ];
  if (files.some(({ path }) => NEEDS_THE_BUNDLER.test(path))) return false;
  // Node also loads the files that the bundler trims, and of those only package.json tells.
  const isKnown =
    files.length > 0 &&
    files.every(({ copy, path }) => (copy === null ? path.endsWith('.json') : !graph.copies[copy].needsReact));
  return isKnown || condition;
}

/** Next.js bundles a package that is listed as external if the app's own folder does not lead to it, as under pnpm. */
const installInApp = (name: string, applies: Applies[]): Remedy | null =>
  remedy({
    name: 'install-in-app',
    applies: [...applies, `the app's own package.json does not list ${name} yet`],
    steps: [
      {
        kind: 'by hand',
        file: 'package.json',
        how: `add ${name} to the dependencies, in the version that is installed, so that Next.js can leave it out of the bundle`,
      },
    ],
  });

/** `modules` are all that came in through the package. */
export function keepOutOfServerBundle(build: Build, name: string, modules: Module[]): Remedy | null {
  const layers = new Set(modules.flatMap((module) => (module.package === name ? module.layers : [])));
  const isOnlyInServerBundle = [
    layers.size === 1 && layers.has('app server'),
    modules.some(({ use }) => use === 'bundled'),
  ];
  const { config } = build.settings;
  if (config && isListed(name, config.serverExternalPackages, config.builtInServerExternalPackages ?? []))
    return installInApp(name, [...isOnlyInServerBundle, !isListed(name, config.transpilePackages)]);
  const hasOldName = isNextAtLeast(build, 15) === false;
  return remedy({
    name: 'server-external-package',
    applies: [
      ...isOnlyInServerBundle,
      !modules.some(({ path }) => isStyleSheet(path)),
      !isOptimizedByDefault(name),
      // Turbopack builds for production only from Next.js 15 on.
      hasOldName || (build.bundler === 'turbopack' && !build.isDev) || ifNextAtLeast(build, 15),
      ifPlainNodeCode(build, name),
      build.hasAllModules || 'no client component imports it',
      ifConfig(
        build,
        ({ transpilePackages, optimizePackageImports }) => !isListed(name, transpilePackages, optimizePackageImports),
        'next.config does not list it yet under any option',
      ),
    ],
    steps: [
      {
        kind: 'add to option',
        option: hasOldName ? 'experimental.serverComponentsExternalPackages' : 'serverExternalPackages',
        item: name,
      },
    ],
  });
}

/** Turbopack does this for every package by itself. */
export const optimizeImports = (build: Build, name: string, modules: Module[]): Remedy | null =>
  remedy({
    name: 'optimize-package-imports',
    applies: [
      build.bundler === 'webpack',
      fileCountOf(modules) >= FITTED.manyModules,
      modules.some(({ layers }) => layers.includes('browser')),
      !isOptimizedByDefault(name),
      ifNextAtLeast(build, 13, 5),
      'you import its parts by name',
      ifConfig(
        build,
        (config) =>
          !isListed(
            name,
            config.optimizePackageImports,
            config.serverExternalPackages,
            config.builtInServerExternalPackages ?? [],
          ),
        'next.config does not list it yet under any option',
      ),
    ],
    steps: [{ kind: 'add to option', option: 'experimental.optimizePackageImports', item: name }],
  });

export const mendDependency = ({ importer, imported }: ImportPlace): Remedy =>
  byHand(
    'mend-dependency',
    null,
    `update or patch ${importer.package}, so that ${importer.path} imports only what it needs from ${imported.package}, or use another package`,
  );

export const oneCopy = ([{ folder }]: PackageCopy[]): Remedy =>
  byHand(
    'one-copy',
    null,
    `install only one version of ${withoutModulesFolder(folder)}, with your package manager's dedupe command or an override in package.json`,
  );
