// Stands between a client and the queries, so that the ids it holds mean the same after the trace was read again.
import type { AnswerOf, NodeId, ParamsOf, Subject, TraceMethod } from '../../protocol/index.ts';
import { NO_NODE, ROOT_NODE } from '../../protocol/index.ts';
import type { Queries } from '../queries.ts';
import { idOfSpan, isSpanId } from '../trees/node-ids.ts';
import type { TreeNode } from '../trees/tree-node.ts';
import { GONE, Renumbering } from './renumbering.ts';
import { sameGroups, sameSpans } from './same-spans.ts';
import { LastingSubjects } from './stable-subjects.ts';

/** These take and give ids as text, for commands and agents that hold them only from one question to the next. */
const PASSED_THROUGH: TraceMethod[] = ['querySpans', 'top'];
const GIVE_SUBJECTS: TraceMethod[] = ['findings', 'profile'];
/** These have no answer for a node that is not there. */
const NEED_A_NODE: TraceMethod[] = ['inspect', 'neighbours', 'viewerDetails'];

/** A copy of plain data, in which `replace` has had its say on each field. Undefined leaves it to look inside. */
function rewritten(data: unknown, replace: (key: string, value: unknown) => unknown): unknown {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return data;
  if (Array.isArray(data)) return data.map((item) => rewritten(item, replace));
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, replace(key, value) ?? rewritten(value, replace)]),
  );
}

export class LastingIds {
  private readonly spans = new Renumbering();
  private readonly groups = new Renumbering();
  private readonly subjects = new LastingSubjects();
  /** For each group that was asked about, a member by which to find it if a late span comes between it and the top. */
  private readonly witnesses = new Map<NodeId, NodeId>();
  private renumbered = false;

  constructor(private queries: Queries) {}

  ask<Method extends TraceMethod>(method: Method, params: ParamsOf<Method>): AnswerOf<Method> {
    if (PASSED_THROUGH.includes(method)) return this.queries.ask(method, params);
    const asked = rewritten(params, (key, value) => this.inward(method, key, value));
    const answer = this.queries.ask(method, asked as ParamsOf<Method>);
    if (!this.renumbered && !GIVE_SUBJECTS.includes(method)) return answer;
    return rewritten(answer, (key, value) => this.outward(method, key, value)) as AnswerOf<Method>;
  }

  /** Goes over to another reading of the same trace, whose times are `shiftUs` later. */
  carryOver(next: Queries, shiftUs: number): void {
    const [before, after] = [this.queries.forest, next.forest];
    const groups = sameGroups(before.snapshot.store, next.store);
    const spans = sameSpans(before.snapshot, after.snapshot, groups, shiftUs);
    const recipes = new Int32Array(before.ids.all.length);
    for (const [index, { parent, bottomUp, group }] of before.ids.all.entries()) {
      const above = (isSpanId(parent) ? spans : recipes)[parent >> 1];
      const recipe = { parent: 2 * above + (parent & 1), bottomUp, group: groups[group] };
      recipes[index] = above === GONE || recipe.group === GONE ? GONE : after.ids.idOf(recipe) >> 1;
    }
    this.spans.change(spans, next.store.spans.count);
    this.groups.change(recipes, after.ids.all.length);
    this.subjects.carryOver(before.snapshot, after.snapshot, groups);
    this.queries = next;
    this.renumbered = true;
  }

  private inward(method: TraceMethod, key: string, value: unknown): unknown {
    if (key === 'subject') return value && this.subjects.current(value as Subject);
    const isNode =
      key === 'node' || key === 'focus' || key === 'selected' || (key === 'from' && method === 'nextMatch');
    if (!isNode || !Number.isInteger(value) || (value as NodeId) <= ROOT_NODE) return undefined;
    const id = this.follow(value as NodeId);
    return id === NO_NODE && (key === 'focus' || NEED_A_NODE.includes(method)) ? ROOT_NODE : id;
  }

  private outward(method: TraceMethod, key: string, value: unknown): unknown {
    if (key === 'subject') return value && this.subjects.lasting(value as Subject);
    if (key === 'id' && method === 'viewerLines' && /^\d+$/.test(value as string)) {
      return String(this.lasting(Number(value)));
    }
    if (key !== 'node') return undefined;
    return value instanceof Int32Array ? value.map((id) => this.lasting(id)) : this.lasting(value as NodeId);
  }

  private lasting(id: NodeId): NodeId {
    return id < 0 ? id : 2 * (isSpanId(id) ? this.spans : this.groups).lasting(id >> 1) + (id & 1);
  }

  private current(id: NodeId): NodeId {
    const index = (isSpanId(id) ? this.spans : this.groups).current(Math.floor(id / 2));
    return index === GONE ? NO_NODE : 2 * index + (id & 1);
  }

  /** The id in the present reading; `NO_NODE` for what the trace no longer has. */
  private follow(lasting: NodeId): NodeId {
    const id = this.current(lasting);
    if (isSpanId(lasting)) return id;
    const { forest } = this.queries;
    const node = id === NO_NODE ? null : forest.find(id);
    if (node) {
      this.witnesses.set(lasting, this.lasting(idOfSpan(forest.snapshot.tree.span[node.first])));
      return id;
    }
    const witness = this.witnesses.get(lasting);
    if (witness === undefined) return id;
    const member = this.current(witness) === NO_NODE ? null : forest.find(this.current(witness));
    return member ? this.groupHolding(member.first, forest.ids.recipeOf(id)?.bottomUp ?? false) : NO_NODE;
  }

  private groupHolding(position: number, bottomUp: boolean): NodeId {
    const { forest } = this.queries;
    if (bottomUp) return forest.linkToGroup(forest.snapshot.group(position)).node;
    let node: TreeNode = forest.root;
    while (!node.holds(position)) {
      const list = node.children('aggregated');
      node = list.node(list.indexToward(position));
    }
    return node.id;
  }
}
