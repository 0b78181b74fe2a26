// Whether the user asks Next.js for a trace of their own. A script may set the variable to the very value that the
// recorder gave it, so only the script's text can tell. A mere mention counts: a wrong yes only leaves a file.
import { join, resolve } from 'node:path';
import { CONFIG_FILE, parsedOrNull } from '../trace-store/index.ts';
import type { Command } from './command.ts';
import { namesIn, statsOf, textOf } from './system.ts';
import type { TracePlaces } from './trace-places.ts';

const REQUEST = /NEXT_TURBOPACK_TRACING|--internal-trace/;
const TURNED_OFF = /^(0|false)?$/;
/** Files that take part in a build without being named. */
const READ_UNNAMED = /^(\.env(\..+)?|Makefile)$/;
const LARGEST_SCRIPT_BYTES = 1e6;

function mentionsRequest(path: string): boolean {
  const stats = statsOf(path);
  // Next.js's own program knows the words without asking for anything.
  if (!stats?.isFile() || stats.size > LARGEST_SCRIPT_BYTES || path.includes('node_modules')) return false;
  return REQUEST.test(textOf(path) ?? '');
}

function scriptsIn(folder: string): [name: string, line: unknown][] {
  const manifest = Object(parsedOrNull(textOf(join(folder, 'package.json')) ?? ''));
  return Object.entries(Object(manifest.scripts));
}

/** The words of the command, and of every package script that they lead to. */
function wordsOf(command: string[], folders: string[]): string[] {
  const split = (line: string) => line.split(/[\s=;&|'"()]+/);
  const scripts = folders.flatMap(scriptsIn);
  const words = new Set([...command, ...command.flatMap(split)]);
  for (const word of words) {
    const reached = scripts.filter(([name]) => [word, `pre${word}`, `post${word}`].includes(name));
    for (const next of reached.flatMap(([, line]) => split(String(line)))) words.add(next);
  }
  return [...words];
}

export function asksForTrace({ command, env }: Command, { turbopack }: TracePlaces): boolean {
  if (env.NEXT_TURBOPACK_TRACING_PATH || !TURNED_OFF.test(env.NEXT_TURBOPACK_TRACING ?? '')) return true;
  const folders = [...new Set(turbopack.map(({ app }) => app))];
  const words = wordsOf(command, folders);
  const files = folders.flatMap((folder) => {
    const unnamed = (namesIn(folder) ?? []).filter((name) => READ_UNNAMED.test(name) || CONFIG_FILE.test(name));
    return [...words, ...unnamed].map((name) => resolve(folder, name));
  });
  return words.some((word) => REQUEST.test(word)) || files.some(mentionsRequest);
}
