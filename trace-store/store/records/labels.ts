// What a span's label (see kernel/assembly/labels.ts) says: its name, its group and its arguments.
// The columns here have an entry a label, not a span, and are extended as labels are added.

import { withRoom } from '../../base/arrays.ts';
import {
  CELL_WORDS,
  HAS_NAME_ARGUMENT,
  IN_HEAD,
  IN_NAME_ARGUMENT,
  IN_OTHER_ARGUMENT,
  KEY_WORD,
  PAGE_MASK,
  VALUE_WORD,
} from '../../kernel/assembly/layout.ts';
import { type Kernel, recordWord } from '../../kernel/kernel.ts';
import type { NodeName } from '../../protocol/index.ts';
import type { GroupIndex, Label, StringId } from '../indexes.ts';
import { inPieces } from '../snapshot/workspace.ts';
import type { StringPool } from './strings.ts';

export const displayName = ({ category, title }: NodeName): string => (category ? `${category} ${title}` : title);

/** Where a label has one of the strings that are searched for. */
export interface Places {
  inHead: boolean;
  inNameArgument: boolean;
  inOtherArgument: boolean;
  hasNameArgument: boolean;
}

const ALL_PLACES = Array.from(
  { length: 16 },
  (_, bits): Places => ({
    inHead: (bits & IN_HEAD) !== 0,
    inNameArgument: (bits & IN_NAME_ARGUMENT) !== 0,
    inOtherArgument: (bits & IN_OTHER_ARGUMENT) !== 0,
    hasNameArgument: (bits & HAS_NAME_ARGUMENT) !== 0,
  }),
);

export class Labels {
  /** Labels below this id have been derived. */
  count = 1;
  /** The label's first cell: its category and span name. */
  head = new Int32Array(1);
  /** The string of its first argument called `name`; 0 if there is none. */
  nameArgument = new Int32Array(1);
  /** Groups count from 1, and keep their numbers as the trace grows. */
  group = new Int32Array(1);
  groupCount = 1;

  /** For each group, the shortest label that belongs to it. */
  private groupLabel = new Int32Array(1);
  /** By group: 1 if a `name` argument would put its spans in another. */
  private namingGroups = new Uint8Array(1);
  private readonly directoryWord: number;
  private readonly nameKey: number;
  private readonly taskFunction: number;
  private readonly resolveCalls: number[];

  constructor(
    private readonly kernel: Kernel,
    private readonly strings: StringPool,
  ) {
    this.directoryWord = kernel.call.labelDirectory() >>> 2;
    this.nameKey = strings.intern('name');
    this.taskFunction = strings.intern('turbo_tasks::function');
    this.resolveCalls = ['turbo_tasks::resolve_call', 'turbo_tasks::resolve_trait_call'].map((n) => strings.intern(n));
  }

  previous(label: Label): Label {
    return this.field(label, 0);
  }

  /** The string ids of a label's last cell: an argument's key and value, or for a head the category and the name. */
  key(label: Label): StringId {
    return this.field(label, KEY_WORD);
  }

  value(label: Label): StringId {
    return this.field(label, VALUE_WORD);
  }

  private field(label: Label, field: number): number {
    const { words } = this.kernel;
    return words[recordWord(words, this.directoryWord, label, CELL_WORDS) + field];
  }

  /** The words of the cells from this label to the end of its page, or up to `to`. Good until the kernel grows. */
  private cells(from: Label, to: Label): Uint32Array {
    const { words } = this.kernel;
    const first = recordWord(words, this.directoryWord, from, CELL_WORDS);
    return words.subarray(first, first + (Math.min(to, (from | PAGE_MASK) + 1) - from) * CELL_WORDS);
  }

  /** For each label, the verdict on where it has a marked string. `marks` is by string id. Keys are ignored. */
  search(marks: Uint8Array, verdictOn: (places: Places) => number): Uint8Array {
    const { kernel, count } = this;
    const verdictOfPlaces = kernel.call.scratchAddress(ALL_PLACES.length + marks.length + 2 * count) >>> 0;
    const marksAt = verdictOfPlaces + ALL_PLACES.length;
    const [places, verdicts] = [marksAt + marks.length, marksAt + marks.length + count];
    kernel.bytes.set(ALL_PLACES.map(verdictOn), verdictOfPlaces);
    kernel.bytes.set(marks, marksAt);
    kernel.bytes[verdicts] = 0;
    inPieces(1, count, (from, to) =>
      kernel.call.searchLabels(from, to, marksAt, this.nameKey, verdictOfPlaces, places, verdicts),
    );
    return new Uint8Array(kernel.bytes.subarray(verdicts, verdicts + count));
  }

  /** Derives the labels added since the last call. Finding a group may add labels itself. */
  update(): void {
    for (let total = this.kernel.call.labelCount(); this.count < total; total = this.kernel.call.labelCount()) {
      this.makeRoom(total);
      for (let label = this.count; label < total; ) {
        const cells = this.cells(label, total);
        const end = label + cells.length / CELL_WORDS;
        label = this.inherit(label, cells);
        if (label < end) this.derive(label++);
      }
      this.count = total;
    }
  }

  private makeRoom(labels: number): void {
    this.head = withRoom(this.head, labels);
    this.nameArgument = withRoom(this.nameArgument, labels);
    this.group = withRoom(this.group, labels);
  }

  /** Fills in labels that share their previous cell's group, as nearly all do. Returns the first that may not. */
  private inherit(first: Label, cells: Uint32Array): Label {
    const { head, nameArgument, group, nameKey, namingGroups } = this;
    let label = first;
    for (let cell = 0; cell < cells.length; cell += CELL_WORDS, label++) {
      const previous = cells[cell];
      const naming = nameArgument[previous] === 0 && cells[cell + KEY_WORD] === nameKey;
      if (previous === 0 || (naming && namingGroups[group[previous]] === 1)) break;
      head[label] = head[previous];
      nameArgument[label] = naming ? cells[cell + VALUE_WORD] : nameArgument[previous];
      group[label] = group[previous];
    }
    return label;
  }

  /**
   * Fills in a label that starts a group: a head, or the `name` argument of a span that is grouped by that argument.
   */
  private derive(label: Label): void {
    const previous = this.previous(label);
    if (previous === 0) {
      this.head[label] = label;
      this.joinGroup(label, this.value(label) === this.taskFunction ? this.functionHead() : label);
      this.namingGroups[this.group[label]] = Number(this.groupsByName(label));
      return;
    }
    const head = this.head[previous];
    this.head[label] = head;
    this.nameArgument[label] = this.value(label);
    const groupHead = this.value(head) === this.taskFunction ? this.functionHead() : head;
    this.joinGroup(label, this.kernel.call.extendLabel(groupHead, this.nameKey, this.value(label)));
  }

  /** Task functions group without regard to their category. */
  private functionHead(): number {
    return this.kernel.call.extendLabel(0, this.taskFunction, this.taskFunction);
  }

  private groupsByName(head: Label): boolean {
    const name = this.value(head);
    return name === this.taskFunction || this.resolveCalls.includes(name);
  }

  private joinGroup(label: Label, groupLabel: Label): void {
    this.makeRoom(groupLabel + 1);
    if (this.group[groupLabel] === 0) {
      this.groupLabel = withRoom(this.groupLabel, this.groupCount + 1);
      this.namingGroups = withRoom(this.namingGroups, this.groupCount + 1);
      this.groupLabel[this.groupCount] = groupLabel;
      this.group[groupLabel] = this.groupCount++;
    }
    this.group[label] = this.group[groupLabel];
  }

  /** The name of a label with this head, up to where its `name` argument goes. */
  nameBeforeArgument(head: Label): NodeName {
    const name = this.strings.text(this.value(head));
    if (!this.groupsByName(head)) return { category: this.strings.text(this.key(head)), title: `${name} ` };
    return { category: name, title: this.value(head) === this.taskFunction ? '' : '*' };
  }

  name(label: Label): NodeName {
    const head = this.head[label];
    const argument = this.nameArgument[label];
    if (!argument) return { category: this.strings.text(this.key(head)), title: this.strings.text(this.value(head)) };
    const { category, title } = this.nameBeforeArgument(head);
    return { category, title: title + this.strings.text(argument) };
  }

  /** The name that its spans have in the trace, without any argument. */
  spanNameOf(group: GroupIndex): StringId {
    return this.value(this.head[this.groupLabel[group]]);
  }

  groupName(group: GroupIndex): NodeName {
    const label = this.groupLabel[group];
    const head = this.head[label];
    if (!this.resolveCalls.includes(this.value(head))) return this.name(label);
    const name = this.strings.text(this.value(head));
    const argument = this.nameArgument[label];
    return {
      category: this.strings.text(this.key(head)),
      title: `${name} ${argument ? `*${this.strings.text(argument)}` : name}`,
    };
  }

  args(label: Label): [key: string, value: string][] {
    const args: [string, string][] = [];
    for (let at = label; this.previous(at) !== 0; at = this.previous(at)) {
      args.push([this.strings.text(this.key(at)), this.strings.text(this.value(at))]);
    }
    return args.reverse();
  }
}
