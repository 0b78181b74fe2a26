// The call stacks of an event, and what matters of each.
import type { CodeOrigin, CodePlace } from '../../protocol/recorded-code.ts';
import type { BuildEvent } from './events.ts';

/** Next.js, React and the bundlers. An app runs these whatever its own code does. */
export const FRAMEWORK_PACKAGE =
  /^(next|react|react-dom|styled-jsx|@next\/(?!mdx).*|@swc\/helpers|webpack|tapable|next-rspack|@rspack\/.*)$/;

export interface StackFrame extends CodePlace {
  /** Null in the user's own code. */
  library: string | null;
}

/** Outermost first. */
export type CallStack = StackFrame[];

/** Returns what gives a stack by its index. One that a damaged event lacks is empty. */
export function stacksOf(
  { places, stacks }: BuildEvent<'ran' | 'blocked' | 'heap'>,
  shorten: (path: string) => string,
): (index: number | null | undefined) => CallStack {
  const frames = (places ?? []).map(([name, file, line, library]) => ({
    function: name || null,
    file: shorten(file),
    line,
    library,
  }));
  return (index) => stacks?.[index ?? -1]?.flatMap((place) => frames[place] ?? []) ?? [];
}

export const isOwn = ({ library }: StackFrame): boolean => library === null;

/** Of a package that the app has added. */
export const isOfAddedPackage = ({ library, file }: StackFrame): boolean =>
  library !== null && file.includes('node_modules/') && !FRAMEWORK_PACKAGE.test(library);

export const isOfApp = (stack: CallStack): boolean => stack.some((frame) => isOwn(frame) || isOfAddedPackage(frame));

const placeOf = (frame: StackFrame | undefined): CodePlace | null =>
  frame ? { file: frame.file, line: frame.line, function: frame.function } : null;

export function originOf(stack: CallStack): CodeOrigin {
  const innermostOwn = stack.findLastIndex(isOwn);
  const outsideNode = stack.findLast(({ library }) => !library?.startsWith('node:')) ?? stack[0];
  const entered =
    innermostOwn >= 0
      ? stack[innermostOwn + 1]
      : (stack.find(isOfAddedPackage) ?? stack.find(({ library }) => library === outsideNode.library));
  return {
    own: placeOf(stack[innermostOwn]),
    outermostOwn: placeOf(stack.find(isOwn)),
    library: entered?.library ?? null,
    // Next.js has thousands of ways in, whose minified names would only split its time.
    libraryFunction: innermostOwn >= 0 || (entered && isOfAddedPackage(entered)) ? (entered?.function ?? null) : null,
  };
}

/** As in `lib/posts.js:12`. */
export const locationOf = ({ file, line }: CodePlace): string => (line === null ? file : `${file}:${line}`);
