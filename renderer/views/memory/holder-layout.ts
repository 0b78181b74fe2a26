// The holders of memory as the boxes of a flame graph and the rows of a table.
import { growthIn, type MemoryHolder } from '../../../trace-store/protocol/index.ts';

export interface PlacedHolder {
  holder: MemoryHolder;
  /** The names that lead to it. Its length is the holder's depth. */
  path: string[];
}

export interface HolderBox extends PlacedHolder {
  /** As shares of the whole width. */
  left: number;
  width: number;
}

export interface HolderRow extends PlacedHolder {
  /** Null if there is nothing inside it. */
  isOpen: boolean | null;
}

/** Until a holder is opened by hand, it lists this many of its children, and one row stands for the others. */
const FIRST_CHILDREN = 8;
/** Holders with this share of the whole start open. */
const OPEN_FROM = 0.15;

const sum = (amounts: number[]): number => amounts.reduce((total, amount) => total + amount, 0);

export const keyOf = (path: string[]): string => JSON.stringify(path);

const leadsTo = (path: string[], selected: string[]): boolean => path.every((name, depth) => name === selected[depth]);

/** Only growth has a width, so a box is as wide as all that grew inside it. For one moment, that is what it holds. */
const grownIn = (holder: MemoryHolder): number =>
  holder.children.length > 0 ? sum(holder.children.map(grownIn)) : Math.max(0, growthIn(holder));

/** Every parent comes before its children. */
export function boxesOf(all: MemoryHolder): HolderBox[] {
  const whole = grownIn(all);
  const boxes: HolderBox[] = [{ holder: all, path: [], left: 0, width: 1 }];
  for (const parent of boxes) {
    let { left } = parent;
    for (const holder of parent.holder.children) {
      const width = grownIn(holder) / whole;
      if (!(width > 0)) continue;
      boxes.push({ holder, path: [...parent.path, holder.name], left, width });
      left += width;
    }
  }
  return boxes;
}

/** The rows below each row add up to it. `opened` holds the user's own choices, by `keyOf`. */
export function rowsOf(all: MemoryHolder, selected: string[], opened: Record<string, boolean>): HolderRow[] {
  const sizeOf = (holder: MemoryHolder) => Math.abs(growthIn(holder));
  const least = OPEN_FROM * Math.max(sizeOf(all), ...all.children.map(sizeOf));
  const rowsAt = (holder: MemoryHolder, path: string[]): HolderRow[] => {
    const { children } = holder;
    const saysMore = children.some(({ kind }) => kind !== 'rest');
    const startsOpen = leadsTo(path, selected) || (saysMore && sizeOf(holder) >= least);
    const isOpen = children.length > 0 ? (opened[keyOf(path)] ?? startsOpen) : null;
    if (!isOpen) return [{ holder, path, isOpen }];

    const largest = [...children].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, FIRST_CHILDREN);
    const others = children.filter((child) => !largest.includes(child) && !leadsTo([...path, child.name], selected));
    const inside = (shown: MemoryHolder[]) => shown.flatMap((child) => rowsAt(child, [...path, child.name]));
    const morePath = [...path, ''];
    if (others.length < 2 || opened[keyOf(morePath)]) return [{ holder, path, isOpen }, ...inside(children)];
    const more: MemoryHolder = {
      kind: 'rest',
      name: `${others.length} more`,
      bytes: sum(others.map(({ bytes }) => bytes)),
      bytesBefore: sum(others.map(({ bytesBefore }) => bytesBefore)),
      children: [],
    };
    const listed = children.filter((child) => !others.includes(child));
    return [{ holder, path, isOpen }, ...inside(listed), { holder: more, path: morePath, isOpen: false }];
  };
  return rowsAt(all, []);
}
