// All the trees of one snapshot: finds a node by its id, and shares group trees between the nodes that can use them.
import { type NodeId, type NodeLink, type NodeName, ROOT_NODE } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { NO_GROUP } from './group-names.ts';
import { GroupNode } from './group-nodes.ts';
import { type CarriedTree, GroupTree } from './group-tree.ts';
import { idOfSpan, isSpanId, type NodeIds, type Recipe, unknownNode } from './node-ids.ts';
import { SpanNode } from './span-nodes.ts';
import type { ChildList, NodeOwner, TreeNode } from './tree-node.ts';

/** How many group trees of single spans are cached, for their descendants to reuse. A new one replaces the smallest. */
const SHARED_GROUP_TREES = 8;

export class Forest implements NodeOwner {
  /** Nodes stay cached in their lists, so whoever owns the forest starts a new one when this is large. */
  nodesMade = 0;
  readonly root: TreeNode;
  private readonly found = new Map<NodeId, TreeNode>();
  private readonly groupTrees: GroupTree[] = [];
  /** The two group trees of the whole trace: merged from the root, and with each top-level span by itself. */
  private readonly wholeTrees: (GroupTree | undefined)[];
  private topLevelList: ChildList | null = null;
  private byGroup: Int32Array | null = null;

  /** `carried` comes from the previous forest, and is used only if this snapshot grew from that forest's. */
  constructor(
    readonly snapshot: Snapshot,
    readonly ids: NodeIds,
    carried: (CarriedTree | undefined)[] = [],
  ) {
    const { change } = snapshot;
    this.wholeTrees = carried.map((previous) =>
      previous && previous.writes === change?.since ? GroupTree.grown(snapshot, change, previous) : undefined,
    );
    this.root = new SpanNode(this, ROOT);
    this.found.set(ROOT_NODE, this.root);
  }

  toCarryOver(): (CarriedTree | undefined)[] {
    return this.wholeTrees.map((groups) => groups?.toCarryOver());
  }

  /** A copy without the cached nodes. */
  cleared(): Forest {
    const forest = new Forest(this.snapshot, this.ids);
    forest.wholeTrees.push(...this.wholeTrees);
    return forest;
  }

  wholeTree(keepChildrenApart = false): GroupTree {
    const kind = Number(keepChildrenApart);
    this.wholeTrees[kind] ??= GroupTree.below(this.snapshot, ROOT, keepChildrenApart);
    return this.wholeTrees[kind];
  }

  /** The top-level spans, each by itself, sharing one group tree for all that is below them. */
  get topLevel(): ChildList {
    this.topLevelList ??= new GroupNode(this, this.wholeTree(true), 0, ROOT_NODE).children('aggregated');
    return this.topLevelList;
  }

  asGroup(position: Position): GroupNode {
    if (position === ROOT) return new GroupNode(this, this.wholeTree(), 0, ROOT_NODE);
    for (const groups of [...this.wholeTrees, ...this.groupTrees]) {
      const slot = groups?.slotAt(position) ?? -1;
      if (groups && slot >= 0 && groups.count(slot >> 1) === 1)
        return new GroupNode(this, groups, slot >> 1, ROOT_NODE);
    }
    const groups = GroupTree.below(this.snapshot, position, false);
    this.groupTrees.sort((a, b) => b.slots.length - a.slots.length).splice(SHARED_GROUP_TREES - 1, 1, groups);
    return new GroupNode(this, groups, 0, ROOT_NODE);
  }

  blankByGroup(): Int32Array {
    this.byGroup ??= new Int32Array(this.snapshot.store.labels.groupCount);
    return this.byGroup;
  }

  /** Null for an id that is not, or not yet, in this snapshot. */
  find(id: NodeId): TreeNode | null {
    const steps: [NodeId, Recipe][] = [];
    let at = id;
    while (!this.found.has(at) && !isSpanId(at)) {
      const recipe = this.ids.recipeOf(at);
      if (!recipe) return null;
      steps.push([at, recipe]);
      at = recipe.parent;
    }
    let node = this.found.get(at);
    if (!node) {
      const position = this.snapshot.tree.position[at / 2];
      if (!(position < this.snapshot.tree.size)) return null;
      node = new SpanNode(this, position);
      this.found.set(at, node);
    }
    for (const [stepId, { bottomUp, group }] of steps.reverse()) {
      const list: ChildList = node.children(bottomUp ? 'bottom-up' : 'aggregated');
      const index = list.indexOfGroup(group);
      if (index < 0) return null;
      node = list.node(index);
      this.found.set(stepId, node);
    }
    return node;
  }

  get(id: NodeId): TreeNode {
    const node = this.find(id);
    if (!node) throw unknownNode(id);
    return node;
  }

  spanNode(position: Position): TreeNode {
    return this.get(idOfSpan(this.snapshot.tree.span[position]));
  }

  /** The node of the whole aggregated tree that the span is a member of. */
  groupHolding(position: Position): TreeNode {
    let node = this.root;
    while (!node.holds(position)) {
      const list = node.children('aggregated');
      node = list.node(list.indexToward(position));
    }
    return node;
  }

  /** The group that a node is named for; `NO_GROUP` for the root, and for an id that names nothing. */
  groupOf(id: NodeId): GroupIndex {
    return (id !== ROOT_NODE && this.find(id)?.group) || NO_GROUP;
  }

  linkToSpan(position: Position): NodeLink {
    return { node: idOfSpan(this.snapshot.tree.span[position]), ...this.snapshot.name(position) };
  }

  /** Every span of the group: its row in the table, and its node in the bottom-up tree of the whole trace. */
  linkToGroup(group: GroupIndex): NodeLink {
    const node = this.ids.idOf({ parent: ROOT_NODE, bottomUp: true, group });
    return { node, ...this.snapshot.store.labels.groupName(group) };
  }

  /** From the top level down to the node itself; empty for the root. */
  pathTo(id: NodeId): NodeLink[] {
    const path: NodeLink[] = [];
    let at = id;
    for (let recipe = this.ids.recipeOf(at); recipe; recipe = this.ids.recipeOf(at)) {
      path.push({ node: at, ...this.snapshot.store.labels.groupName(recipe.group) });
      at = recipe.parent;
    }
    const { position, parent } = this.snapshot.tree;
    for (let span = position[at / 2]; span > ROOT; span = parent[span]) path.push(this.linkToSpan(span));
    return path.reverse();
  }

  /** The name behind a `ChildList.nameKey`. */
  nameOfKey(key: number): NodeName {
    const { labels } = this.snapshot.store;
    return key > 0 ? labels.name(key) : labels.groupName(-key);
  }
}
