// Turns the store's objects into data that V8 can serialise, and back. It takes every field that it finds, so a new one
// needs nothing here. A new class does: until it is listed, no index is written, and index-cache.test.ts fails.
import { ModuleTable } from '../../queries/modules/modules.ts';
import { Grouping } from '../../queries/trees/grouping.ts';
import { bytesOf, type ColdStorage } from '../../store/memory/cold-storage.ts';
import { Labels } from '../../store/records/labels.ts';
import { SpanRecords } from '../../store/records/spans.ts';
import { StringPool } from '../../store/records/strings.ts';
import { BuildFacts } from '../../store/samples/build-facts.ts';
import { RecordedSamples } from '../../store/samples/recorded-samples.ts';
import { SampleTable } from '../../store/samples/samples.ts';
import { BlockBytes } from '../../store/self-time/block-bytes.ts';
import { Blocks } from '../../store/self-time/blocks.ts';
import { Lanes } from '../../store/self-time/lanes.ts';
import { SelfTimeTree } from '../../store/self-time/self-time-tree.ts';
import { RowColumns, Stretch } from '../../store/self-time/stretch.ts';
import type { Store } from '../../store/store.ts';

const PROTOTYPES: unknown[] = [
  Object,
  Labels,
  SpanRecords,
  StringPool,
  BuildFacts,
  RecordedSamples,
  SampleTable,
  BlockBytes,
  Blocks,
  Lanes,
  SelfTimeTree,
  RowColumns,
  Stretch,
  Grouping,
  ModuleTable,
].map(({ prototype }) => prototype);
const ARRAY_KINDS = [Uint8Array, Int32Array, Uint32Array, Float64Array];
/** A larger array goes to cold storage by itself, from where it is read without a copy. */
const MOST_INLINE_BYTES = 1 << 16;

type Flat =
  | { part: 'kernel' | 'cold' }
  | { prototype: number; fields: Record<string, unknown> }
  | { items: unknown[] }
  | { entries: unknown[][] }
  | { inline: ArrayBufferView }
  | { arrayKind: number; length: number; place: number; usedBytes: number }
  /** A function without parameters stands for what it returns. */
  | { result: unknown };

export function putWhole(cold: ColdStorage, bytes: Uint8Array): number {
  const place = cold.put(bytes);
  if (place === null) throw new Error('The disk takes no more.');
  return place;
}

const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');

/** Applies `convert` once to each object, so that what was shared stays so. */
function sharing<From>(convert: (object: From, inner: (value: unknown) => unknown) => unknown) {
  const done = new Map<unknown, unknown>();
  const inner = (value: unknown): unknown => {
    if (isPrimitive(value)) return value;
    const converted = done.get(value) ?? convert(value as From, inner);
    done.set(value, converted);
    return converted;
  };
  return inner;
}

type Fields = Record<string, unknown>;

function mapFields(object: object, convert: (value: unknown) => unknown, into: Fields = {}): Fields {
  for (const name of Object.keys(object)) into[name] = convert((object as Fields)[name]);
  return into;
}

export const flatten = (root: object, { kernel, cold }: Store): unknown =>
  sharing<object>((object, inner): Flat => {
    if (object === kernel || object === cold) return { part: object === kernel ? 'kernel' : 'cold' };
    if (typeof object === 'function' && object.length === 0) return { result: inner(object()) };
    if (Array.isArray(object)) return { items: object.map(inner) };
    if (object instanceof Map) return { entries: Array.from(object, (entry) => entry.map(inner)) };
    const arrayKind = ARRAY_KINDS.findIndex((Kind) => object instanceof Kind);
    if (arrayKind >= 0) {
      const array = object as Uint8Array;
      if (array.byteLength <= MOST_INLINE_BYTES) return { inline: array.slice() };
      // The room that a growing array has not used yet would take memory if it were read back.
      let used = array.length;
      while (used > 0 && array[used - 1] === 0) used--;
      const bytes = bytesOf(array.subarray(0, used));
      return { arrayKind, length: array.length, place: putWhole(cold, bytes), usedBytes: bytes.length };
    }
    const prototype = PROTOTYPES.indexOf(Object.getPrototypeOf(object));
    if (prototype < 0) throw new Error(`A ${object.constructor.name} cannot be put in an index.`);
    return { prototype, fields: mapFields(object, inner) };
  })(root);

export const revive = (root: unknown, store: Store): unknown =>
  sharing<Flat>((flat, inner) => {
    if ('part' in flat) return store[flat.part];
    if ('items' in flat) return flat.items.map(inner);
    if ('entries' in flat) return new Map(flat.entries.map(([key, value]) => [inner(key), inner(value)]));
    if ('inline' in flat) return flat.inline;
    if ('prototype' in flat) return mapFields(flat.fields, inner, Object.create(PROTOTYPES[flat.prototype] as object));
    if ('result' in flat) {
      const result = inner(flat.result);
      return () => result;
    }
    const array = new ARRAY_KINDS[flat.arrayKind](flat.length);
    store.cold.read(flat.place, bytesOf(array), 0, flat.usedBytes);
    return array;
  })(root);
