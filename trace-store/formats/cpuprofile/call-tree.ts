import { safeScriptText } from '../../base/safe-text.ts';
import { LIMITS } from '../common/limits.ts';
import type { StackFrame } from '../common/nester.ts';
import { asArray, asNumber, asObject, asString } from '../json/values.ts';

/** A script's file name, with its package where it has one. It is the category, so a file keeps its colour. */
function scriptName(url: string): string {
  if (url === '') return 'v8';
  if (url.startsWith('node:')) return url;
  if (/^data:/i.test(url)) return 'data:';
  const parts = safeScriptText(url)
    .replace(/[?#].*/s, '')
    .split(/[\\/]/)
    .filter(Boolean);
  const inPackage = parts.slice(parts.lastIndexOf('node_modules') + 1 || parts.length, -1);
  return [...inPackage.slice(0, inPackage[0]?.startsWith('@') ? 2 : 1), parts.at(-1) ?? url].join('/');
}

/** `firstLine` is the number that the profile gives to a script's first line and column. */
export function frameOf(callFrame: Record<string, unknown>, firstLine: number): StackFrame {
  const url = asString(callFrame.url);
  const [line, column] = [callFrame.lineNumber, callFrame.columnNumber].map((at) => asNumber(at) + 1 - firstLine);
  const place = line > 0 ? (column > 0 ? `:${line}:${column}` : `:${line}`) : '';
  const name = asString(callFrame.functionName) || `(anonymous${place})`;
  const location = url && url + place;
  return { parent: null, depth: UNLINKED, category: scriptName(url), name, location, waits: name === '(idle)' };
}

const UNLINKED = -1;

/** V8 has frames without a script for the time outside JavaScript, and every stack of Node's begins in its own scripts. */
const showsV8 = ({ name, location }: StackFrame): boolean =>
  location ? location.startsWith('node:internal/') : ['(idle)', '(program)', '(garbage collector)'].includes(name);

/** The nodes of a V8 profile, in any of the three shapes that V8 has written. */
export class CallTree {
  heldBytes = 0;
  /** How often each node was on top, for a profile that lists no samples. */
  readonly hits = new Map<number, number>();
  /** Stacks that were cut at the limit of depth. */
  tooDeep = 0;
  /** Other engines write the same format. */
  isFromV8 = false;
  private readonly frames = new Map<number, StackFrame>();
  private readonly parentIds = new Map<number, number>();

  get size(): number {
    return this.frames.size;
  }

  /** A node that names its children or its parent by id. False if it is no node. */
  addNode(value: unknown): boolean {
    const node = asObject(value);
    const id = asNumber(node.id);
    if (Number.isNaN(id) || !node.callFrame) return false;
    this.add(id, frameOf(asObject(node.callFrame), 0), node);
    if (node.parent !== undefined) this.parentIds.set(id, asNumber(node.parent));
    const children = asArray(node.children);
    for (const child of children) this.parentIds.set(asNumber(child), id);
    this.heldBytes += 300 * children.length;
    return true;
  }

  /** A frame that names no script. */
  addFrame(id: number, parent: number | null, category: string, name: string): void {
    this.add(id, { parent: null, depth: UNLINKED, category, name, location: '', waits: false }, {});
    if (parent !== null) this.parentIds.set(id, parent);
  }

  /** The older shape, in which a node holds its children and lines count from 1. */
  addHead(head: unknown): void {
    if (!['functionName', 'hitCount'].some((key) => key in asObject(head))) return;
    const nodes = [asObject(head)];
    for (const node of nodes) {
      this.add(asNumber(node.id), frameOf(node, 1), node);
      for (const child of asArray(node.children).map(asObject)) {
        this.parentIds.set(asNumber(child.id), asNumber(node.id));
        nodes.push(child);
      }
    }
  }

  /** Null for the root, which stands for no function, and undefined for an unknown id. */
  frame(id: number): StackFrame | null | undefined {
    const leaf = this.frames.get(id);
    if (leaf?.depth === UNLINKED && leaf.name !== '(root)') this.link(id);
    if (leaf?.name === '(root)') return null;
    return leaf && leaf.depth >= LIMITS.stackDepth ? leaf.parent : leaf;
  }

  private add(id: number, frame: StackFrame, node: Record<string, unknown>): void {
    this.frames.set(id, frame);
    this.isFromV8 ||= showsV8(frame);
    if (asNumber(node.hitCount) > 0) this.hits.set(id, asNumber(node.hitCount));
    this.heldBytes += 400 + 2 * (frame.name.length + frame.location.length);
  }

  /** Gives a node and its callers their parents and depths. A cycle is broken where it closes. */
  private link(leafId: number): void {
    const chain = new Set<StackFrame>();
    let id = leafId;
    let frame = this.frames.get(id);
    for (; frame?.depth === UNLINKED && frame.name !== '(root)' && !chain.has(frame); frame = this.frames.get(id)) {
      chain.add(frame);
      id = this.parentIds.get(id) ?? Number.NEGATIVE_INFINITY;
    }
    let parent = frame && frame.depth !== UNLINKED ? frame : null;
    for (const child of [...chain].reverse()) {
      // Past the limit, every frame points at the last one that is kept.
      child.parent = parent && parent.depth >= LIMITS.stackDepth ? parent.parent : parent;
      child.interrupts = !child.parent && child.name === '(garbage collector)';
      child.depth = child.parent ? child.parent.depth + 1 : 0;
      if (child.depth >= LIMITS.stackDepth) this.tooDeep++;
      parent = child;
    }
  }
}
