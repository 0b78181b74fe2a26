// A group's id depends on the order in which nodes were first looked at. Its address does not, so it can be stored.
import { NO_NODE, type NodeAddress, type NodeId, ROOT_NODE } from '../../protocol/index.ts';
import type { Forest } from './forest.ts';
import { groupNamed, NO_GROUP } from './group-names.ts';
import { idOfSpan } from './node-ids.ts';

export function addressOf(forest: Forest, id: NodeId): NodeAddress | null {
  const { labels } = forest.snapshot.store;
  const groups: NodeAddress['groups'] = [];
  let at = id;
  for (let recipe = forest.ids.recipeOf(at); recipe; recipe = forest.ids.recipeOf(at)) {
    groups.push({ ...labels.groupName(recipe.group), bottomUp: recipe.bottomUp });
    at = recipe.parent;
  }
  const span = forest.find(at);
  return span && { span: at / 2, title: span.name().title, groups: groups.reverse() };
}

/** Does not check that the groups are really nested this way, because they may be so only in a transformed tree. */
export function nodeAt(forest: Forest, { span, title, groups }: NodeAddress): NodeId {
  let id = idOfSpan(span);
  if (id !== ROOT_NODE && forest.find(id)?.name().title !== title) return NO_NODE;
  for (const { bottomUp, ...name } of groups) {
    const group = groupNamed(forest.snapshot.store.labels, name);
    if (group === NO_GROUP) return NO_NODE;
    id = forest.ids.idOf({ parent: id, bottomUp, group });
  }
  return id;
}
