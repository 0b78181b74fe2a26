// Turns the frames that the probe logs into what a recording stores: a function's name, its source file and line, and
// the library that it belongs to unless it is the user's own.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { BUNDLED_CODE, type BuildEvent, CONFIG_FILE, type PlaceRow } from '../trace-store/index.ts';
import { functionNameAt, lineOfFunction, topLevelFunctionAround } from './function-names.ts';
import { type Frame, type LoggedStacks, NODE_ITSELF, packageOf, shortened, withSlashes } from './probe/frames.ts';
import { fileOfSource, SourceMaps } from './source-maps.ts';
import { namesIn, statsOf, textOf } from './system.ts';
import { WebpackBundles } from './webpack-bundles.ts';

/** Node runs these after a tool has compiled them in memory, so a frame's line is not the file's. */
const COMPILED_IN_MEMORY = /\.([cm]?ts|[jt]sx)$/;
/** Next.js runs `next.config.ts` under this name. */
const COMPILED_CONFIG = 'next.config.compiled.js';
const MOST_PLACES_KEPT = 50_000;

/** The top of the repository or workspace that a folder is in. All of it is the user's code. */
function projectRootOf(folder: string): string {
  let root = folder;
  for (let above = folder; ; above = dirname(above)) {
    if (existsSync(join(above, '.git'))) return above;
    if (existsSync(join(above, 'package.json'))) root = above;
    if (dirname(above) === above) return root;
  }
}

function pathBelow(folder: string, file: string): string | null {
  const path = withSlashes(relative(folder, file));
  return path.startsWith('../') || isAbsolute(path) ? null : path;
}

export class CodePlaces {
  readonly webpackBundles = new WebpackBundles();
  private readonly maps = new SourceMaps();
  private readonly roots = new Set<string>();
  private readonly outputFolders = new Set<string>();
  private readonly known = new Map<string, PlaceRow | null>();

  constructor(private appFolder: string) {
    this.roots.add(projectRootOf(appFolder));
  }

  /** An event of the probe's log, as it is to be stored. */
  inEvent(event: BuildEvent): BuildEvent {
    if (event.type === 'app') this.addApp(event);
    if (event.type === 'probe') return { ...event, mainFile: this.ownFile(event.mainFile) };
    if (!('frames' in event)) return event;
    const { frames, stacks, ...rest } = event as BuildEvent<'ran'> & LoggedStacks;
    return { ...rest, ...this.resolve({ frames, stacks }) };
  }

  private addApp({ folder, distDir }: BuildEvent<'app'>): void {
    this.appFolder = folder;
    this.roots.add(projectRootOf(folder));
    if (distDir) this.outputFolders.add(join(folder, distDir));
  }

  private ownFile(file: string | null | undefined): string | undefined {
    return file && isAbsolute(file) && statsOf(file)?.isFile() && this.libraryOf(file) === null ? file : undefined;
  }

  /** The stacks keep their indexes. */
  private resolve({ frames, stacks }: LoggedStacks): { places: PlaceRow[]; stacks: number[][] } {
    const all = frames.map((frame) => this.placeOf(frame));
    const indexes = new Map<PlaceRow, number>();
    const indexOf = (place: PlaceRow) => indexes.get(place) ?? indexes.set(place, indexes.size).size - 1;
    const resolved = stacks.map((stack) => {
      const places = stack.map((frame) => all[frame]).filter((place) => place !== null);
      return shortened(places, ([, , , library]) => library).map(indexOf);
    });
    return { places: [...indexes.keys()], stacks: resolved };
  }

  /** Null for the user's own file. Hidden folders hold tools such as Yarn, and their output. */
  private libraryOf(file: string): string | null {
    const isOutput = [...this.outputFolders].some((folder) => pathBelow(folder, file) !== null);
    if (isOutput || withSlashes(file).includes('/.next/')) return BUNDLED_CODE;
    const isOwn = [...this.roots].some((root) => !/(^|\/)\./.test(pathBelow(root, file) ?? '.'));
    return packageOf(file) ?? (isOwn ? null : basename(file));
  }

  private placeOf(frame: Frame): PlaceRow | null {
    const { name, script, start } = frame;
    const library = script.startsWith(NODE_ITSELF) ? script.split('/')[0] : packageOf(script);
    if (library) return [name, script.split('?')[0], start[0] + 1, library];
    // `next dev` writes its bundles anew after an edit.
    const key = `${statsOf(script)?.mtimeMs} ${JSON.stringify(frame)}`;
    if (this.known.size >= MOST_PLACES_KEPT) this.known.clear();
    if (!this.known.has(key)) this.known.set(key, this.placeInEvaluatedCode(frame) ?? this.placeInFile(frame));
    return this.known.get(key) ?? null;
  }

  /** `next dev` evaluates a module under a URL that names its source, and keeps the map in memory. */
  private placeInEvaluatedCode({ name, script }: Frame): PlaceRow | null {
    const source = script.startsWith('webpack-internal:')
      ? script
      : /\?(?:id=)?(\[project\]\/.*?)[ +]\[/.exec(script)?.[1];
    const file = source && fileOfSource(source, this.appFolder);
    return file ? this.placeByName(name, file) : null;
  }

  private placeByName(name: string, file: string): PlaceRow {
    const library = this.libraryOf(file);
    return [name, file, library ? null : lineOfFunction(textOf(file) ?? '', name), library];
  }

  private placeInFile(frame: Frame): PlaceRow | null {
    const script = frame.script.split('?')[0];
    if (!isAbsolute(script)) return null;
    if (basename(script) === COMPILED_CONFIG) {
      const config = namesIn(dirname(script))?.find((name) => CONFIG_FILE.test(name));
      return config ? this.placeByName(frame.name, join(dirname(script), config)) : null;
    }
    if (COMPILED_IN_MEMORY.test(script)) return this.placeByName(frame.name, script);
    const mapped = this.placeByMap(script, frame);
    if (mapped) return mapped;
    const library = this.libraryOf(script);
    const file = library === BUNDLED_CODE && this.webpackBundles.fileAt(script, frame.start);
    const [line] = (frame.isExact && frame.at) || frame.start;
    return file ? ['', file, null, this.libraryOf(file)] : [frame.name, script, line + 1, library];
  }

  private placeByMap(script: string, { name, start, at, isExact }: Frame): PlaceRow | null {
    const declared = this.maps.originalOf(script, start);
    const seen = at && this.maps.originalOf(script, at);
    const isInlined = Boolean(seen?.file && seen.position && seen.file !== declared?.file);
    const original = seen?.position && (isExact || isInlined || !declared?.position) ? seen : declared;
    if (!original) return null;
    // The bundler's runtime, or code that it made up.
    if (!original.file) return this.libraryOf(script) === BUNDLED_CODE ? [name, script, null, 'next'] : null;
    const library = this.libraryOf(original.file);
    const { file, position, text } = original;
    const around = isInlined && text && position ? topLevelFunctionAround(text, position) : null;
    const nameInSource = declared?.position && declared.text ? functionNameAt(declared.text, declared.position) : '';
    const line = around && !isExact ? around.line : position && position[0] + 1;
    return [isInlined ? (around?.name ?? '') : nameInSource, file, line, library];
  }
}
