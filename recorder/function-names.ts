// Reads functions' names and lines off source text, where a minifier has renamed them or a compiler has moved them.
// These patterns know the usual ways to declare a function. For any other, it stays without a name or a line.
import type { Position } from './probe/frames.ts';

const NAME = '([\\p{L}_$][\\p{L}\\d_$]*)';
/** Each matches up to the function's parameters. */
const DECLARATION = new RegExp(
  [
    // export async function load(
    `(?:\\b(?:export|default|async) )*\\bfunction[ *]+${NAME} ?[<(]`,
    // load = async (…) =>, load: function, load = slug =>
    `${NAME}(?:: [^=,(]+)? ?[=:] ?(?:async ?)?(?:function\\b ?\\(?|\\((?=[^()]*(?:\\)[^=()]*=>|$))|(?=[\\w$]+ ?=>))`,
    // static async load(…) {
    `^\\s*(?:(?:async|static|public|private|protected|get|set) )*${NAME}\\((?=[^()]*\\)[^()=;]*\\{)`,
  ].join('|'),
  'gu',
);
/** A line of generated code can be megabytes long. */
const COLUMNS_READ = 400;

function declarationsIn(line: string) {
  return Array.from(line.slice(0, COLUMNS_READ).matchAll(DECLARATION), ({ 0: text, 1: a, 2: b, 3: c, index }) => ({
    name: a ?? b ?? c,
    from: index,
    to: index + text.length,
  }));
}

/** Of the function that begins at a position. Empty if it has none. */
export function functionNameAt(source: string, [line, column]: Position): string {
  const declared = declarationsIn(source.split('\n', line + 1)[line] ?? '');
  return declared.find(({ from, to }) => from <= column && column <= to)?.name ?? '';
}

/** The function that is declared on the nearest line above that is not indented. Its `line` is from 1. */
export function topLevelFunctionAround(source: string, [line]: Position): { name: string; line: number } | null {
  const lines = source.split('\n', line + 1);
  const index = lines.findLastIndex((text) => /^\w/.test(text));
  const [declared] = declarationsIn(lines[index] ?? '');
  return declared ? { name: declared.name, line: index + 1 } : null;
}

/** From 1. Null unless just one line declares a function of that name. */
export function lineOfFunction(source: string, name: string): number | null {
  const declares = (text: string) => text.includes(name) && declarationsIn(text).some((one) => one.name === name);
  const lines = name ? source.split('\n').flatMap((text, index) => (declares(text) ? index + 1 : [])) : [];
  return lines.length === 1 ? lines[0] : null;
}
