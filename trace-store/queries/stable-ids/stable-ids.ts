// Stands between a client and the queries, so that the ids it holds mean the same after the trace was read again.

import type { AnswerOf, NodeId, ParamsOf, Subject, TraceMethod } from '../../protocol/index.ts';
import { NO_NODE, ROOT_NODE } from '../../protocol/index.ts';
import type { Queries } from '../queries.ts';
import { idOfSpan, isSpanId } from '../trees/node-ids.ts';
import { type AnyPlaces, type IdKind, translated } from './id-places.ts';
import { GONE, Renumbering } from './renumbering.ts';
import { sameGroups, sameSpans } from './same-spans.ts';
import { StableSubjects } from './stable-subjects.ts';

export class StableIds {
  private readonly spans = new Renumbering();
  private readonly groups = new Renumbering();
  private readonly subjects = new StableSubjects();
  /**
   * One member of each group that was asked about. If a new ancestor moves the group, it is found again by that member.
   */
  private readonly knownMembers = new Map<NodeId, NodeId>();

  constructor(private queries: Queries) {}

  ask<Method extends TraceMethod>(method: Method, params: ParamsOf<Method>): AnswerOf<Method> {
    const { paramIds, answerIds } = this.queries.handlerOf(method) as { paramIds?: AnyPlaces; answerIds?: AnyPlaces };
    const asked = translated(params, paramIds, (kind, id) => this.inward(kind, id));
    const answer = this.queries.ask(method, asked as ParamsOf<Method>);
    return translated(answer, answerIds, (kind, id) => this.outward(kind, id)) as AnswerOf<Method>;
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
  }

  private inward(kind: IdKind, id: unknown): unknown {
    if (kind === 'subject') return this.subjects.current(id as Subject);
    if (!Number.isInteger(id) || (id as NodeId) <= ROOT_NODE) return id;
    const current = this.follow(id as NodeId);
    return current === NO_NODE && kind === 'node or root' ? ROOT_NODE : current;
  }

  private outward(kind: IdKind, id: unknown): unknown {
    if (kind === 'subject') return this.subjects.stable(id as Subject);
    if (kind === 'nodes') return this.spans.hasChanged ? (id as Int32Array).map((node) => this.stable(node)) : id;
    if (kind === 'node as text') return /^\d+$/.test(id as string) ? String(this.stable(Number(id))) : id;
    return this.stable(id as NodeId);
  }

  private stable(id: NodeId): NodeId {
    return id < 0 ? id : 2 * (isSpanId(id) ? this.spans : this.groups).stable(id >> 1) + (id & 1);
  }

  private current(id: NodeId): NodeId {
    const index = (isSpanId(id) ? this.spans : this.groups).current(Math.floor(id / 2));
    return index === GONE ? NO_NODE : 2 * index + (id & 1);
  }

  /** The id in the present reading; `NO_NODE` for what the trace no longer has. */
  private follow(stable: NodeId): NodeId {
    const id = this.current(stable);
    if (isSpanId(stable)) return id;
    const { forest } = this.queries;
    const node = id === NO_NODE ? null : forest.find(id);
    if (node) {
      this.knownMembers.set(stable, this.stable(idOfSpan(forest.snapshot.tree.span[node.first])));
      return id;
    }
    const knownMember = this.knownMembers.get(stable);
    if (knownMember === undefined) return id;
    const member = this.current(knownMember) === NO_NODE ? null : forest.find(this.current(knownMember));
    return member ? this.groupHolding(member.first, forest.ids.recipeOf(id)?.bottomUp ?? false) : NO_NODE;
  }

  private groupHolding(position: number, bottomUp: boolean): NodeId {
    const { forest } = this.queries;
    if (bottomUp) return forest.linkToGroup(forest.snapshot.group(position)).node;
    return forest.groupHolding(position).id;
  }
}
