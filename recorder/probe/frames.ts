// Call stacks as the probe writes them to its log. The recorder turns their frames into places in source files.
//
// Nothing here uses a regular expression, since it may run in the middle of the build's own: see `watcher.ts`.

/** From 0. */
export type Position = [line: number, column: number];

export interface Frame {
  name: string;
  /** A path with forward slashes, or a URL such as `node:fs`. */
  script: string;
  /** Where the function begins. */
  start: Position;
  /** Where the function stood, if `isExact`. Otherwise where it was last seen, which shows code that a minifier inlined. */
  at?: Position;
  isExact?: boolean;
}

/** Outermost first. */
export type Stack = Frame[];

/** What an event with stacks has in the log. Each stack lists indexes of frames. */
export interface LoggedStacks {
  frames: Frame[];
  stacks: number[][];
}

export const NODE_ITSELF = 'node:';
const MODULES_FOLDER = '/node_modules/';
const OUTERMOST_KEPT = 20;
const INNERMOST_KEPT = 40;

export const withSlashes = (path: string): string => (process.platform === 'win32' ? path.replaceAll('\\', '/') : path);

/** The name of the package that a file is in. */
export function packageOf(file: string): string | undefined {
  const path = withSlashes(file);
  const at = path.lastIndexOf(MODULES_FOLDER);
  if (at < 0) return undefined;
  const [first, second] = path.slice(at + MODULES_FOLDER.length).split('/', 2);
  return first.startsWith('@') ? `${first}/${second}` : first;
}

/**
 * Keeps each of the user's frames, the frame by which each library was entered, and the innermost. Node's own frames stay
 * only at the inner end: further out they merely load a module or run a callback.
 */
export function shortened<Item>(stack: Item[], libraryOf: (frame: Item) => string | null | undefined): Item[] {
  const all = stack.map((frame) => {
    const library = libraryOf(frame);
    return { frame, library: library?.startsWith(NODE_ITSELF) ? NODE_ITSELF : library };
  });
  const lastOutsideNode = all.findLastIndex(({ library }) => library !== NODE_ITSELF);
  const kept = all
    .filter(({ library }, depth) => library !== NODE_ITSELF || depth > lastOutsideNode)
    .filter(({ library }, depth, rest) => !library || library !== rest[depth - 1]?.library || depth === rest.length - 1)
    .map(({ frame }) => frame);
  kept.splice(OUTERMOST_KEPT, kept.length - OUTERMOST_KEPT - INNERMOST_KEPT);
  return kept;
}

/** Numbers values in the order in which they come. Equal values get one number. */
class Numbering<Value> {
  readonly values: Value[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(value: Value): number {
    const key = JSON.stringify(value);
    const index = this.indexes.get(key) ?? this.values.push(value) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

/** Gathers the stacks of one event. */
export class StackTable {
  private readonly frames = new Numbering<Frame>();
  private readonly stacks = new Numbering<number[]>();

  indexOf(stack: Stack): number {
    return this.stacks.indexOf(stack.map((frame) => this.frames.indexOf(frame)));
  }

  get logged(): LoggedStacks {
    return { frames: this.frames.values, stacks: this.stacks.values };
  }
}
