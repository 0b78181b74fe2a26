// Ids for the nodes that are not single spans. An id stands for a recipe, "this group below that node", so it holds
// while the trace grows and its trees are rebuilt.
import { TraceError } from '../../base/errors.ts';
import type { NodeId } from '../../protocol/index.ts';
import type { GroupIndex, SpanIndex } from '../../store/indexes.ts';

export interface Recipe {
  parent: NodeId;
  bottomUp: boolean;
  group: GroupIndex;
}

export const idOfSpan = (span: SpanIndex): NodeId => span * 2;
export const isSpanId = (id: NodeId): boolean => id % 2 === 0;

export const unknownNode = (id: NodeId | string): TraceError =>
  new TraceError(`This trace has no span or group with the id ${id}. Use an id from an earlier answer.`);

export class NodeIds {
  private readonly recipes: Recipe[] = [];
  private readonly ids = new Map<string, NodeId>();

  /** A recipe comes after that of its parent. */
  get all(): readonly Recipe[] {
    return this.recipes;
  }

  idOf(recipe: Recipe): NodeId {
    const key = `${recipe.parent}${recipe.bottomUp ? '^' : '/'}${recipe.group}`;
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.recipes.push(recipe) * 2 - 1;
      this.ids.set(key, id);
    }
    return id;
  }

  recipeOf(id: NodeId): Recipe | undefined {
    return this.recipes[(id - 1) / 2];
  }
}
