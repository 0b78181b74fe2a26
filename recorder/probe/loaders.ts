// Each webpack loader with its input. webpack and Turbopack both run loaders through Next.js's copy of loader-runner.
import { resolve } from 'node:path';
import { bareRequest } from '../secrets.ts';
import { withSlashes } from './frames.ts';
import { reportWhoAdded } from './loader-rules.ts';
import { safely } from './log.ts';
import type { Call, Foreign, Patch } from './patches.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from './words.ts';
import { begin, currentWork, end, returnTo, switchTo, thread, type Work } from './work.ts';

const SHORTEST_LOADER_US = 500;
/** Under webpack, Next.js's own trace has these, for every module. */
const TRACED_BY_NEXT = /\/next\/dist\/(build\/webpack\/loaders|compiled\/(mini-css-extract-plugin|@next))\//;

export const inputArguments = (input: unknown) => {
  const file = typeof input === 'string' && input ? resolve(bareRequest(input)) : undefined;
  return { [BUILD_ARGUMENT.title]: file, [BUILD_ARGUMENT.file]: file };
};

const isTimed = (path: unknown): path is string =>
  typeof path === 'string' && !(thread.runsWebpack && TRACED_BY_NEXT.test(withSlashes(path)));

/** The runner keeps the index of the loader whose turn it is in `loaderIndex`. Returns what ends the last turn. */
function followTurns({ context, loaders, resource }: Foreign): (() => void) | null {
  const paths: unknown[] = loaders.map((loader: Foreign) => loader?.loader ?? loader);
  paths.forEach(reportWhoAdded);
  if (!context || !paths.some(isTimed)) return null;
  const caller = currentWork();
  let index: number = context.loaderIndex;
  let turn: Work | null = null;
  const endTurn = () => {
    if (turn) end(turn);
    turn = null;
  };
  const nextTurn = () => {
    endTurn();
    const path = paths[index];
    if (!isTimed(path)) return;
    switchTo(caller);
    turn = begin(BUILD_CATEGORY.loader, bareRequest(path), {
      args: inputArguments(resource),
      shortestUs: SHORTEST_LOADER_US,
    });
    switchTo(turn);
  };
  Object.defineProperty(context, 'loaderIndex', {
    configurable: true,
    enumerable: true,
    get: () => index,
    set(value) {
      // A loader may have made a context of its own that inherits from this one.
      if (this !== context) {
        Object.defineProperty(this, 'loaderIndex', { value, configurable: true, enumerable: true, writable: true });
        return;
      }
      index = value;
      safely(nextTurn);
    },
  });
  return endTurn;
}

function wrapRunner(runner: { runLoaders: Call }): void {
  const { runLoaders } = runner;
  runner.runLoaders = function (options, callback: Call) {
    const caller = currentWork();
    const endTurn = safely(() => followTurns(options));
    if (!endTurn) return runLoaders.call(this, options, callback);
    try {
      return runLoaders.call(this, options, (...results: unknown[]) => {
        safely(endTurn);
        return callback(...results);
      });
    } finally {
      safely(() => returnTo(caller));
    }
  };
}

export const LOADER_PATCH: Patch = { file: /\/loader-runner\/(lib\/)?LoaderRunner\.js$/, onExports: wrapRunner };
