// Finds the file that an import names, much as the bundlers of Next.js do.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import enhancedResolve, { type ResolveOptions } from 'enhanced-resolve';
import { orNull, statsOf } from '../system.ts';
import { filesIn } from './entry-files.ts';
import type { Import } from './statements.ts';

export interface Resolved {
  path: string;
  /** Its package says that it has no side effects, so a bundler leaves out the re-exports that nobody takes. */
  isTrimmed: boolean;
}

export const isInstalled = (path: string): boolean => path.includes(`${sep}node_modules${sep}`);

/** `resolve` gives null for a module of Node, and for what only an alias in next.config would find. */
export function resolverFor(app: string) {
  const fileSystem = new enhancedResolve.CachedInputFileSystem(fs, Number.POSITIVE_INFINITY);
  const resolverWith = (condition: string, options: Partial<ResolveOptions> = {}) =>
    enhancedResolve.ResolverFactory.createResolver({
      fileSystem,
      useSyncFileSystemCalls: true,
      extensions: ['.tsx', '.ts', '.jsx', '.js', '.mjs', '.json', '.mdx'],
      extensionAlias: { '.js': ['.js', '.ts', '.tsx'] },
      mainFields: ['module', 'main'],
      conditionNames: [condition, 'module', 'node', 'production'],
      ...options,
    });
  const tsconfig = ['tsconfig.json', 'jsconfig.json'].map((name) => join(app, name)).find(fs.existsSync);
  const [forImport, forRequire] = ['import', 'require'].map((condition) => ({
    plain: resolverWith(condition),
    withAliases: resolverWith(condition, { tsconfig }),
  }));
  const known = new Map<string, Resolved | null>();

  function resolve(importer: Resolved, { specifier, isRequire }: Import): Resolved | null {
    const folder = dirname(importer.path);
    const key = `${folder}\0${specifier}\0${isRequire}`;
    if (known.has(key) || isBuiltin(specifier)) return known.get(key) ?? null;
    // Most imports of a large package name a file beside them in full, and the resolver takes ten times as long for that.
    const beside = isInstalled(folder + sep) && specifier.startsWith('.') && join(folder, specifier);
    if (beside && statsOf(beside)?.isFile()) {
      known.set(key, { path: beside, isTrimmed: importer.isTrimmed });
      return known.get(key) ?? null;
    }
    known.set(key, null);
    const { plain, withAliases } = isRequire ? forRequire : forImport;
    const resolver = isInstalled(importer.path) || specifier.startsWith('.') ? plain : withAliases;
    resolver.resolve({}, folder, specifier, {}, (_error, _found, request) => {
      const sideEffects = request?.descriptionFileData?.sideEffects;
      if (request?.path)
        known.set(key, { path: request.path, isTrimmed: sideEffects === false || Array.isArray(sideEffects) });
    });
    return known.get(key) ?? null;
  }

  const forFolders = resolverWith('import', { tsconfig, resolveToContext: true });
  /** The files that a path with variables in it could name. */
  function matches(importer: Resolved, { specifier }: Import): Resolved[] {
    const [, start, rest] = /^([^$]*)\/(.*)/.exec(specifier) ?? [];
    const folder = start && orNull(() => forFolders.resolveSync({}, dirname(importer.path), start));
    if (!folder) return [];
    const fixed = rest.split(/\$\{[^}]*\}/).map((text) => text.replace(/[^\w/]/g, '\\$&'));
    const pattern = new RegExp(`^${fixed.join('.*')}(\\.\\w+)?$`);
    return filesIn(folder, /./, (name) => !name.startsWith('.'))
      .filter((path) => pattern.test(relative(folder, path).replaceAll(sep, '/')))
      .sort()
      .map((path) => ({ path, isTrimmed: false }));
  }

  return { resolve, matches };
}
