// Makes stacks of what V8 gives: the frames of a profile, or the calls that led to this moment.
import type { Runtime } from 'node:inspector';
import { type Frame, NODE_ITSELF, packageOf, type Stack, shortened, withSlashes } from './frames.ts';

/** Deep enough to get from inside `fetch` out to its caller. */
const FRAMES_TAKEN = 50;
const FILE_URL = process.platform === 'win32' ? 'file:///' : 'file://';
const PROBE_SCRIPT = withSlashes(__filename);
/** V8 gives a function's start at its keyword in one place, and at its parameters in another. */
const MOST_COLUMNS_APART = 20;
const MOST_SIGHTINGS = 50;

/** Empty for the probe itself, and for a `data:` URL, which is source text. */
function scriptOf(url: string): string {
  let script = withSlashes(url);
  try {
    if (url.startsWith(FILE_URL)) script = decodeURIComponent(url.slice(FILE_URL.length));
  } catch {
    // It is used as it is, and then names no file.
  }
  return script === PROBE_SCRIPT || script.startsWith('data:') ? '' : script;
}

const libraryOf = ({ script }: Frame) => (script.startsWith(NODE_ITSELF) ? script : packageOf(script));

/** A frame without a script is built into V8, and that of a regular expression has the pattern for a name. */
const tidied = (stack: Stack): Stack =>
  shortened(
    stack.filter(({ script }) => script),
    libraryOf,
  );

/** The calls that led here, with those that await them. */
export function stackHere(): Stack {
  const { prepareStackTrace, stackTraceLimit } = Error;
  if (Object.isFrozen(Error)) return [];
  let sites: unknown;
  try {
    Error.stackTraceLimit = FRAMES_TAKEN;
    Error.prepareStackTrace = (_, callSites) => callSites;
    sites = new Error().stack;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
  // While V8 formats another error's stack, it gives plain text.
  if (!Array.isArray(sites)) return [];
  const frames = sites.map(
    (site: NodeJS.CallSite): Frame => ({
      name: site.getFunctionName() ?? '',
      script: scriptOf(site.getScriptNameOrSourceURL() ?? ''),
      start: [(site.getEnclosingLineNumber() ?? 1) - 1, (site.getEnclosingColumnNumber() ?? 1) - 1],
      at: [(site.getLineNumber() ?? 1) - 1, (site.getColumnNumber() ?? 1) - 1],
      isExact: true,
    }),
  );
  return tidied(frames.reverse());
}

/** Exact frames from the watcher's interruptions, the latest first. */
let sightings: Frame[] = [];

/** A profile knows only where a function begins. A helper that was inlined into it shows only in an exact stack. */
export function rememberPositions(exact: Stack): void {
  sightings = [...exact.filter((frame) => !libraryOf(frame)), ...sightings].slice(0, MOST_SIGHTINGS);
}

function frameOf({ functionName, url, lineNumber, columnNumber }: Runtime.CallFrame): Frame {
  const script = scriptOf(url);
  const seen = sightings.find(
    ({ name, start: [line, column], script: other }) =>
      line === lineNumber &&
      columnNumber >= column &&
      columnNumber <= column + MOST_COLUMNS_APART &&
      // Only a profile makes up a name for a function that has none.
      (name === functionName || name === '') &&
      other === script,
  );
  return { name: functionName, script, start: [lineNumber, columnNumber], at: seen?.at };
}

export interface ProfileNode {
  callFrame: Runtime.CallFrame;
}

/** Returns what gives the stack of any node in a profile's tree. */
export function stacksInTree<Node extends ProfileNode>(parents: Map<Node, Node>): (node: Node) => Stack {
  const frames = new Map<Node, Frame>();
  const stacks = new Map<Node, Stack>();
  return (leaf) => {
    let stack = stacks.get(leaf);
    if (stack) return stack;
    stack = [];
    for (let node: Node | undefined = leaf; node; node = parents.get(node)) {
      const frame = frames.get(node) ?? frameOf(node.callFrame);
      frames.set(node, frame);
      stack.push(frame);
    }
    stack = tidied(stack.reverse());
    stacks.set(leaf, stack);
    return stack;
  };
}
