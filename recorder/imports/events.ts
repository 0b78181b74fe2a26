// The import graph as events, each small enough for a frame of its own.
import type { BuildEvent } from '../../trace-store/index.ts';
import { importsOfApp } from './walk.ts';

const PATHS_AN_EVENT = 200;
const IMPORTS_AN_EVENT = 10_000;

const inParts = <Item>(items: Item[], size: number): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, part) => items.slice(part * size, (part + 1) * size));

export async function importEvents(app: string, at: number): Promise<BuildEvent<'imports'>[]> {
  const { files, entryCount, imports, packages } = await importsOfApp(app);
  return [
    ...inParts(files, PATHS_AN_EVENT).map((files) => ({ files })),
    ...inParts(packages, PATHS_AN_EVENT).map((packages) => ({ packages })),
    ...inParts(imports, IMPORTS_AN_EVENT).map((imports) => ({ imports })),
    { counts: { entries: entryCount, files: files.length, imports: imports.length } },
  ].map((fields) => ({ type: 'imports', at, ...fields }));
}
