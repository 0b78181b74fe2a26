// Works out what a list of transforms makes of each span. Every step is a pass over the positions of the untouched tree:
// a span only ever moves up to an ancestor, so its parent still comes before it.
//
//   build 1        merge parse    collapse parse    hide parse    only lex
//   ├ parse 2      build 3        build 1           build 1       build 0
//   │ └ lex 4      ├ lex 4        ├ parse 6         └ emit 8      └ parse 0
//   └ emit 8       └ emit 8       └ emit 8                          └ lex 4        (with own values)
import { returnable } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import type { SpanSet, Transform } from '../../protocol/index.ts';
import type { GroupIndex } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { groupNamed } from '../trees/group-names.ts';
import type { MemberTest } from './span-sets.ts';

export class Reshaping {
  /** By position: 1 if the span is still in the tree. */
  readonly shown: Uint8Array;
  /** By position: 1 if its own values still count, for itself or for the span that took them. */
  readonly counted: Uint8Array;
  /** By position: the nearest span above it that is shown. That one has its values, unless it is shown itself. */
  readonly parent: Int32Array;

  constructor(
    private readonly snapshot: Snapshot,
    transforms: Transform[],
    private readonly memberTestOf: (spans: SpanSet) => MemberTest,
  ) {
    const { size, parent } = snapshot.tree;
    this.shown = new Uint8Array(size).fill(1);
    this.counted = new Uint8Array(size).fill(1);
    this.parent = returnable(Int32Array, size);
    this.parent.set(parent.subarray(0, size));
    for (const transform of transforms) {
      checkpoint();
      this.apply(transform);
    }
  }

  private apply(transform: Transform): void {
    if (transform.kind === 'only') this.keepOnly(this.memberTestOf(transform.spans));
    else {
      const isMember = this.shownMembersOf(groupNamed(this.snapshot.store.labels, transform.group));
      if (transform.kind === 'merge') this.merge(isMember);
      else if (transform.kind === 'collapse') this.collapse(isMember);
      else if (transform.kind === 'hide') this.hide(isMember);
      else this.collapseRecursion(isMember);
    }
  }

  private shownMembersOf(group: GroupIndex): Uint8Array {
    const { label } = this.snapshot.tree;
    const groupOfLabel = this.snapshot.store.labels.group;
    const isMember = this.shown.slice().fill(0, ROOT, ROOT + 1);
    for (let at = ROOT + 1; at < isMember.length; at++) if (groupOfLabel[label[at]] !== group) isMember[at] = 0;
    return isMember;
  }

  private takeOut(isTaken: Uint8Array): void {
    const { shown, parent } = this;
    for (let at = ROOT + 1; at < shown.length; at++) {
      if (isTaken[at]) shown[at] = 0;
      if (!shown[parent[at]]) parent[at] = parent[parent[at]];
    }
  }

  private below(isMember: Uint8Array): Uint8Array {
    const { parent } = this;
    const isBelow = new Uint8Array(parent.length);
    for (let at = ROOT + 1; at < parent.length; at++) isBelow[at] = isMember[parent[at]] | isBelow[parent[at]];
    return isBelow;
  }

  /** A top-level span has no parent to take its values. It stays to hold them, and only its children move up. */
  private merge(isMember: Uint8Array): void {
    const { shown, parent } = this;
    this.takeOut(isMember.map((is, at) => (parent[at] === ROOT ? 0 : is)));
    for (let at = ROOT + 1; at < shown.length; at++) if (shown[at] && isMember[parent[at]]) parent[at] = ROOT;
  }

  private collapse(isMember: Uint8Array): void {
    this.takeOut(this.below(isMember));
  }

  private hide(isMember: Uint8Array): void {
    const { counted } = this;
    const isHidden = this.below(isMember);
    for (let at = ROOT + 1; at < counted.length; at++) {
      isHidden[at] |= isMember[at];
      if (isHidden[at]) counted[at] = 0;
    }
    this.takeOut(isHidden);
  }

  private collapseRecursion(isMember: Uint8Array): void {
    const { parent } = this;
    // By position: the nearest member at or above it, which by then stands beside the outermost; `ROOT` for none.
    const nearest = new Int32Array(parent.length);
    for (let at = ROOT + 1; at < parent.length; at++) {
      const above = nearest[parent[at]];
      if (isMember[at] && above !== ROOT) parent[at] = parent[above];
      nearest[at] = isMember[at] ? at : above;
    }
  }

  private keepOnly(isMember: MemberTest): void {
    const { shown, counted, parent } = this;
    const isTaken = new Uint8Array(shown.length).fill(1);
    counted[ROOT] = 0;
    for (let at = ROOT + 1; at < shown.length; at++) {
      counted[at] &= shown[at] ? Number(isMember(at)) : counted[parent[at]];
      if (!counted[at] || !shown[at]) continue;
      for (let above = at; above > ROOT && isTaken[above]; above = parent[above]) isTaken[above] = 0;
    }
    this.takeOut(isTaken);
  }
}
