// Where the ids are in a request or an answer. The compiler works out from a type which places must be listed:
//
//   interface Link { node: NodeId; title: string }
//   IdPlaces<{ rows: Link[]; total: number }>   is   { rows: { node: 'node' } }
//
// so a new field of an id's type does not compile until it is listed, whatever its name.
import type { Subject } from '../../protocol/index.ts';

/** `node or root` is for a node that a query cannot do without: if it is gone, the whole trace takes its place. */
export type IdKind = 'node' | 'node or root' | 'nodes' | 'node as text' | 'subject';

interface KindsByBrand {
  'node id': 'node' | 'node or root';
  'node ids': 'nodes';
  'node id as text': 'node as text';
}

/** Answers may nest without end; ids lie no deeper than this. */
type Levels = [1, 1, 1, 1, 1, 1, 1, 1];

type PlacesOfFields<Data, Left extends unknown[]> = {
  [Key in keyof Data as [Places<Data[Key], Left>] extends [never] ? never : Key]-?: Places<Data[Key], Left>;
};

/** `never` for data that holds no id. A list has the places of its items. */
type Places<Data, Left extends unknown[]> = Left extends [unknown, ...infer Deeper]
  ? Data extends null | undefined
    ? never
    : Data extends number | string | boolean | ArrayBufferView
      ? 'numbers' extends keyof Data
        ? KindsByBrand[NonNullable<Data['numbers']> & keyof KindsByBrand]
        : never
      : Data extends Subject
        ? 'subject'
        : Data extends readonly (infer Item)[]
          ? Places<Item, Deeper>
          : keyof PlacesOfFields<Data, Deeper> extends never
            ? never
            : PlacesOfFields<Data, Deeper>
  : never;

export type IdPlaces<Data> = Places<Data, Levels>;

/** Any `IdPlaces`, as the code that walks them sees it. */
export type AnyPlaces = IdKind | { readonly [field: string]: AnyPlaces };

/** A copy of `data` in which each id has gone through `translate`. */
export function translated(
  data: unknown,
  places: AnyPlaces | undefined,
  translate: (kind: IdKind, id: never) => unknown,
): unknown {
  if (places === undefined || data === null || data === undefined) return data;
  if (Array.isArray(data)) return data.map((item) => translated(item, places, translate));
  if (typeof places === 'string') return translate(places, data as never);
  const copy: Record<string, unknown> = { ...data };
  for (const [field, inner] of Object.entries(places)) {
    if (field in copy) copy[field] = translated(copy[field], inner, translate);
  }
  return copy;
}
