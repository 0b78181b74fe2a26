// Wraps functions of Next.js and its tools as their files are loaded. Nothing on disk changes, and no line of a file
// moves. A file or function that is not there is passed over, so an unknown version only costs detail.
import { existsSync } from 'node:fs';
import Module from 'node:module';
import { dirname, join } from 'node:path';
import { withSlashes } from './frames.ts';
import { safely } from './log.ts';
import { timed, type Work } from './work.ts';

// biome-ignore lint/suspicious/noExplicitAny: these are other programs' functions, in versions that differ
export type Foreign = any;
export type Call = (this: Foreign, ...args: Foreign[]) => Foreign;
export type Wrapper = (original: Call, file: string) => Call;

export interface Patch {
  /** Tested on the path, with forward slashes. */
  file: RegExp;
  /** Before the file runs. */
  onLoad?(): void;
  /** By the name of a function or class that the file declares. */
  wrap?: Record<string, Wrapper>;
  /** For those in `wrap` that the file's end would be too late or too far out for: where to wrap them. */
  after?: Record<string, RegExp>;
  /** After the file has run. */
  onExports?(exports: Foreign): void;
}

const WRAPPERS = 'spanscope.wrappers';
const sources = new WeakMap<object, string>();

/** Runs `before` ahead of each call of a method. What it returns is called with the call's result. */
export function around(owner: Foreign, method: string, before: Call): void {
  // A proxy keeps the function's name and properties, such as the one that `util.promisify` looks for.
  owner[method] = new Proxy(owner[method], {
    apply(original, self, args) {
      const after = safely(() => before.apply(self, args));
      const result = Reflect.apply(original, self, args);
      if (after) safely(() => after(result));
      return result;
    },
  });
}

/** A wrapper that runs each call as the work which `start` begins for its arguments. */
export const asWork =
  (start: (...args: Foreign[]) => Work | null): Wrapper =>
  (original) =>
    function (...args) {
      return timed(
        () => start(...args),
        () => original.apply(this, args),
      );
    };

/** A wrapper that shows `take` what each call returns, or what its promise resolves to. */
export const onResult =
  (take: (result: Foreign, args: Foreign[]) => void): Wrapper =>
  (original) =>
    function (...args) {
      const show = (result: unknown) => {
        safely(() => take(result, args));
        return result;
      };
      const result = original.apply(this, args);
      return result instanceof Promise ? result.then(show) : show(result);
    };

/** For what may well fail, such as reading a file of the app. Unlike a fault in `safely`, it costs only that one fact. */
export function unlessItFails<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Turbopack bundles what a config imports, and heads each module of a chunk with its path from the project's root. */
function fileInChunk(source: string, at: number): string | undefined {
  const head = source.lastIndexOf('\n"[project]/', at);
  const path = head < 0 ? undefined : /\[project\]\/(.*?) \[/.exec(source.slice(head, head + 1000))?.[1];
  for (let root = process.cwd(), below = ''; path && root !== below; below = root, root = dirname(root)) {
    if (existsSync(join(root, path))) return join(root, path);
  }
  return undefined;
}

/** The loaded CommonJS file whose text holds the function's. */
export function fileThatDeclares(fn: Call): string | undefined {
  const text = Function.prototype.toString.call(fn);
  const loaded: Record<string, object> = Reflect.get(Module, '_cache');
  for (const file of Object.keys(loaded).reverse()) {
    const source = sources.get(loaded[file]) ?? '';
    const at = source.indexOf(text);
    if (at >= 0) return /[\\/]chunks[\\/].*\._\.js$/.test(file) ? fileInChunk(source, at) : file;
  }
  return undefined;
}

/** What the added statements call, by index. They reach it through a global, which no file's own names can hide. */
const wrappers: ((original: Call) => Call)[] = [];

function patched(source: string, file: string, { wrap = {}, after = {} }: Patch): string {
  return Object.keys(wrap).reduce((text, name) => {
    if (after[name]?.test(text) === false) return text;
    const index = wrappers.push((original) => safely(() => wrap[name](original, file)) ?? original) - 1;
    const statement = `;try{${name}=globalThis[globalThis.Symbol.for("${WRAPPERS}")][${index}](${name})}catch{}`;
    return name in after ? text.replace(after[name], `$&${statement}`) : `${text}\n${statement}`;
  }, source);
}

/** `beginLoad` may begin work for the loading of any file. */
export function installPatches(patches: Patch[], beginLoad: (file: string) => Work | null): void {
  Object.defineProperty(globalThis, Symbol.for(WRAPPERS), { value: wrappers });
  const prototype: Foreign = Module.prototype;
  const compile: Call = prototype._compile;
  prototype._compile = function (source: string, file: string, ...rest: unknown[]) {
    let text = source;
    const matching = safely(() => {
      const path = withSlashes(file);
      const found = patches.filter((patch) => patch.file.test(path));
      for (const patch of found) {
        patch.onLoad?.();
        if (patch.wrap) text = patched(text, file, patch);
      }
      sources.set(this, text);
      return found;
    });
    const result = timed(
      () => beginLoad(file),
      () => compile.call(this, text, file, ...rest),
    );
    for (const patch of matching ?? []) safely(() => patch.onExports?.(this.exports));
    return result;
  };
}
