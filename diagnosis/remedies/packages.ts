// The two options of next.config that make a package cheaper to bundle. Next.js refuses a package that is under both.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, fileCountOf, isNextAtLeast, type Module } from '../model/build.ts';
import { isOptimizedByDefault } from '../model/framework.ts';
import { isStyleSheet } from '../model/paths.ts';
import { ifConfig, ifNextAtLeast, remedy } from './remedy.ts';

/** A list may name a path inside the package, as in `react-icons/fa`. */
const isListed = (name: string, ...lists: string[][]): boolean =>
  lists.flat().some((item) => item === name || item.startsWith(`${name}/`));

/** `modules` are all that came in through the package. */
export function keepOutOfServerBundle(build: Build, name: string, modules: Module[]): Remedy | null {
  const layers = new Set(modules.flatMap((module) => (module.package === name ? module.layers : [])));
  const hasOldName = isNextAtLeast(build, 15) === false;
  return remedy({
    name: 'server-external-package',
    applies: [
      layers.size === 1 && layers.has('app server'),
      modules.some(({ use }) => use === 'bundled'),
      !modules.some(({ path }) => isStyleSheet(path)),
      !isOptimizedByDefault(name),
      // Turbopack builds for production only from Next.js 15 on.
      hasOldName || (build.bundler === 'turbopack' && !build.isDev) || ifNextAtLeast(build, 15),
      // Node would load it without the bundler's aliases, and so with another copy of React.
      `${name} is plain Node.js code that uses neither React nor Next.js`,
      build.hasAllModules || 'no client component imports it',
      ifConfig(
        build,
        (config) =>
          !isListed(name, config.serverExternalPackages, config.transpilePackages, config.optimizePackageImports),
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
