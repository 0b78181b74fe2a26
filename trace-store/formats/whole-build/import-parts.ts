// Puts the import graph together from the events that hold its parts.
import type { RecordedImports } from '../../protocol/recorded-imports.ts';
import type { BuildEvent } from './events.ts';

/** Null if a part is missing, since a graph with holes would blame the wrong file. */
export function importsFrom(parts: BuildEvent<'imports'>[], fromApp: (path: string) => string): RecordedImports | null {
  const counts = parts.at(-1)?.counts;
  const files = parts.flatMap((part) => part.files ?? []).map(fromApp);
  const imports = parts.flatMap((part) => part.imports ?? []);
  const packages = parts.flatMap((part) => part.packages ?? []).map((one) => ({ ...one, folder: fromApp(one.folder) }));
  const isWhole =
    counts?.files === files.length &&
    counts.imports === imports.length &&
    counts.entries <= files.length &&
    imports.every(([importer, imported]) => importer in files && imported in files);
  return isWhole ? { files, entryCount: counts.entries, imports, packages } : null;
}
