// Reads an app's whole import graph from its files. No bundler's trace has it: webpack and Turbopack both do the work
// for an import once, so their spans show only who asked first.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parsedOrNull, type RecordedImports } from '../../trace-store/index.ts';
import { statsOf, textOf } from '../system.ts';
import { entryFilesOf } from './entry-files.ts';
import { isInstalled, type Resolved, resolverFor } from './resolver.ts';
import { type Import, type Statements, statementsIn } from './statements.ts';

/** A larger file is data or a finished bundle. */
const LARGEST_READ_BYTES = 4e6;
const FILES_A_TURN = 100;
const SCRIPT = /\.([cm]?[jt]sx?|mdx)$/;
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;
/** Every app has these, so what they import says nothing. */
const FRAMEWORK = /[\\/]node_modules[\\/](next|react|react-dom)[\\/]/;

function packageAt(folder: string): RecordedImports['packages'][number] {
  const { version, dependencies, peerDependencies } = Object(parsedOrNull(textOf(join(folder, 'package.json')) ?? ''));
  const needed = { ...dependencies, ...peerDependencies };
  return {
    folder,
    version: /^\d[\w.+-]{0,60}$/.test(version) ? String(version) : null,
    needsReact: ['react', 'react-dom', 'next'].some((name) => name in needed),
  };
}

class Walk {
  /** In the order in which they were found. `passesOn` tells the two entries of a trimmed file apart. */
  readonly files: (Resolved & { passesOn: boolean })[] = [];
  readonly imports: RecordedImports['imports'] = [];
  private readonly indexes = new Map<string, number>();
  private readonly statements = new Map<string, Statements>();

  constructor(private readonly resolver: ReturnType<typeof resolverFor>) {}

  add(file: Resolved, passesOn = false): number {
    const key = `${passesOn} ${file.path}`;
    if (!this.indexes.has(key)) this.indexes.set(key, this.files.push({ ...file, passesOn }) - 1);
    return this.indexes.get(key) as number;
  }

  follow(index: number): void {
    const file = this.files[index];
    const { imports, passedOn, stars } = this.read(file);
    const reexports = file.passesOn || !file.isTrimmed ? [...passedOn.values(), ...stars] : [];
    const targets = new Map<number, Import>();
    for (const wanted of file.passesOn ? reexports : [...imports, ...reexports]) {
      for (const target of this.targetsOf(file, wanted, new Set())) {
        if (!targets.has(target) || wanted.names === 'namespace') targets.set(target, wanted);
      }
    }
    for (const [target, { line, names }] of targets) this.imports.push([index, target, line, names === 'namespace']);
  }

  private read({ path }: Resolved): Statements {
    if (!this.statements.has(path)) {
      const stats = SCRIPT.test(path) && !FRAMEWORK.test(path) ? statsOf(path) : null;
      const source = stats?.isFile() && stats.size <= LARGEST_READ_BYTES ? textOf(path) : null;
      this.statements.set(path, statementsIn(source ?? ''));
    }
    return this.statements.get(path) as Statements;
  }

  /** The files that an import brings in at once. `seen` ends a circle of re-exports. */
  private targetsOf(importer: Resolved, wanted: Import, seen: Set<string>): number[] {
    if (wanted.specifier.includes('${')) {
      // A pattern in a package, as for its translations, leads to nothing that a user could change.
      const matches = isInstalled(importer.path) ? [] : this.resolver.matches(importer, wanted);
      return matches.filter(({ path }) => SCRIPT.test(path)).map((match) => this.add(match));
    }
    const file = this.resolver.resolve(importer, wanted);
    if (!file) return [];
    const { declared, passedOn, stars } = this.read(file);
    if (typeof wanted.names === 'string') {
      const passesOn = file.isTrimmed && passedOn.size + stars.length > 0;
      return passesOn ? [this.add(file), this.add(file, true)] : [this.add(file)];
    }
    const values = wanted.names.filter((name) => declared.get(name) !== 'type' || passedOn.has(name));
    if (values.length === 0 && wanted.names.length > 0) return [];
    const itself = this.add(file);
    const further = (file.isTrimmed ? values : []).flatMap((name) => {
      const key = `${name} ${file.path}`;
      const source = seen.has(key) ? null : this.sourceOf(file, name, new Set());
      return source ? this.targetsOf(file, source, seen.add(key)) : [];
    });
    return [itself, ...further];
  }

  /** The import by which a file gets an export that it only passes on. */
  private sourceOf(file: Resolved, name: string, searched: Set<string>): Import | null {
    const { declared, passedOn, stars } = this.read(file);
    if (passedOn.has(name) || declared.has(name) || searched.has(file.path)) return passedOn.get(name) ?? null;
    searched.add(file.path);
    const star = stars.find((wanted) => {
      const next = this.resolver.resolve(file, wanted);
      return next && (this.read(next).declared.has(name) || this.sourceOf(next, name, searched));
    });
    return star ? { ...star, names: [name] } : null;
  }
}

/** Its paths are absolute. */
export async function importsOfApp(folder: string): Promise<RecordedImports> {
  const app = realpathSync(folder);
  const walk = new Walk(resolverFor(app));
  for (const path of entryFilesOf(app)) walk.add({ path, isTrimmed: false });
  const entryCount = walk.files.length;
  for (let index = 0; index < walk.files.length; index++) {
    walk.follow(index);
    if (index % FILES_A_TURN === 0) await nextTurn();
  }
  const files = walk.files.map(({ path }) => path);
  const folders = new Set(files.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  return { files, entryCount, imports: walk.imports, packages: Array.from(folders, packageAt) };
}
