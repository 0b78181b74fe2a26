// Small things to do with lists.

export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function sumOf<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += amountOf(item);
  return sum;
}

/** The first of those with the highest amount. Undefined if there are no items. */
export function largest<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): Item | undefined {
  let best: { item: Item; amount: number } | undefined;
  for (const item of items) {
    const amount = amountOf(item);
    if (!best || amount > best.amount) best = { item, amount };
  }
  return best?.item;
}

/** The group whose items add up to most, with that sum. Undefined if there are no items. */
export function largestGroup<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
  amountOf: (item: Item) => number,
): { key: Key; items: Item[]; amount: number; groupCount: number } | undefined {
  const groups = groupedBy(items, keyOf);
  const sums = Array.from(groups, ([key, own]) => ({
    key,
    items: own,
    amount: sumOf(own, amountOf),
    groupCount: groups.size,
  }));
  return largest(sums, ({ amount }) => amount);
}
