import * as z from 'zod';
import {
  GROUP_TRANSFORMS,
  MEASURES,
  type NodeAddress,
  type ParamsOf,
  type Search,
  type SearchText,
  SUBJECT_KINDS,
  type Subject,
  type Threshold,
  type TimeRange,
  TREE_KINDS,
  type TraceMethod,
  type Transform,
} from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import { type Fields, objectOf } from '../validation.ts';

/** What each of some requests accepts. */
export type ParamSchemas<Requests> = { [Method in keyof Requests & TraceMethod]: Fields<ParamsOf<Method>> };

export const index = z.int().min(0);
export const node = z
  .int()
  .min(-1)
  .max(2 ** 31 - 1);
export const text = z.string().max(LIMITS.textLength);
export const pixels = z.number().min(0).max(LIMITS.pixels);
export const points = index.max(LIMITS.pixels);
export const rowCount = index.max(LIMITS.rows);
export const measure = z.enum(MEASURES);
export const tree = z.enum(TREE_KINDS);
export const rangeFields: Fields<TimeRange> = { from: z.number(), to: z.number() };
export const range = objectOf(rangeFields).nullable();

export const threshold = objectOf<Threshold>({ op: z.enum(['gt', 'lt']), value: z.number() }).nullable();

export const subject = objectOf<Subject>({ kind: z.enum(SUBJECT_KINDS), id: index, detail: index });

export const searchTextFields: Fields<SearchText> = { text, regex: z.boolean().optional() };
export const searchText = objectOf(searchTextFields);
export const search = objectOf<Search>({
  ...searchTextFields,
  value: threshold,
  count: threshold,
  hide: z.boolean(),
});

const MOST_TRANSFORMS = 100;
/** A name comes from the trace, so only the size of a message limits its length. */
export const nameFields = { category: z.string(), title: z.string() };
const transform: z.ZodType<Transform> = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(GROUP_TRANSFORMS), group: z.object(nameFields) }),
  z.object({
    kind: z.literal('only'),
    spans: z.object({ kind: z.enum(SUBJECT_KINDS), ...nameFields, detail: z.string() }),
    name: z.string(),
  }),
]);
export const transforms = z.array(transform).max(MOST_TRANSFORMS);

export const nodeAddress = objectOf<NodeAddress>({
  span: index,
  title: z.string(),
  groups: z.array(z.object({ ...nameFields, bottomUp: z.boolean() })),
});
