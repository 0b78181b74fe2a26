// A plugin such as Sentry's adds its own import to the user's files through a loader. The trace shows such an import
// like any other, but there is nothing to remove in that file.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Module, Work } from './build.ts';

const LARGEST_SOURCE_BYTES = 4e6;

/** Null if the file cannot be read. */
function sourceOf(folder: string, file: string): string | null {
  // The path comes from the trace, so it must not lead out of the project.
  if (file.split('/').includes('..')) return null;
  try {
    const stats = statSync(join(folder, file));
    return stats.isFile() && stats.size < LARGEST_SOURCE_BYTES ? readFileSync(join(folder, file), 'utf8') : null;
  } catch {
    return null;
  }
}

/** `folder` is the project that the trace's file lies in, if it lies in one. */
export function unwrittenImports(modules: Module[], work: Work[], folder: string | null): Build['unwrittenImports'] {
  const imported = modules.filter(({ viaPackage, ownFile }) => viaPackage !== null && ownFile !== null);
  const isWayIn = (module: Module) =>
    module.package === module.viaPackage && module.importer !== null && modules[module.importer].viaPackage === null;
  const loaders = new Set(work.flatMap(({ kind, name }) => (kind === 'loader' ? name.split(', ') : [])));
  return [...groupedBy(imported, ({ viaPackage }) => viaPackage as string)]
    .filter(([, own]) => sumOf(own, ({ ownUs }) => ownUs) >= FITTED.largeFileUs)
    .flatMap(([name, own]) =>
      [...new Set(own.filter(isWayIn).map(({ ownFile }) => modules[ownFile as number].path))]
        .filter((file) => {
          const source = folder === null ? null : sourceOf(folder, file);
          return source === null ? loaders.has(name) : !source.includes(name);
        })
        .map((file) => ({ file, package: name })),
    );
}
