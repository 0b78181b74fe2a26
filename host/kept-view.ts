// A view comes back from an address or from the settings, so anyone may have written it.
import * as z from 'zod';
import { type CheckedView, type KeptView, MEASURES, type TimeRange } from '../trace-store/index.ts';
import { LIMITS } from './limits.ts';
import { measure, nodeAddress, rangeFields, text, threshold, transforms, tree } from './params/common.ts';
import { objectOf } from './validation.ts';

/** Narrower than any zoom that the window offers. */
const NARROWEST = 1e-13;

const range = objectOf<TimeRange>(rangeFields).refine(({ from, to }) => to - from > NARROWEST);
const limit = threshold.unwrap();

const FIELDS: { [Key in keyof KeptView]-?: z.ZodType<Required<KeptView>[Key]> } = {
  view: text,
  measure,
  range,
  clockZoom: range,
  search: text,
  regex: z.boolean(),
  value: limit,
  count: limit,
  hide: z.boolean(),
  tree,
  fromRoot: z.boolean(),
  order: z.enum(['start', 'value', 'name']),
  flameZoom: range.refine(({ from, to }) => from >= 0 && to <= 1),
  tableSort: z.object({ by: z.enum(['name', ...MEASURES]), part: z.enum(['self', 'total']), descending: z.boolean() }),
  transforms,
  focus: nodeAddress,
  selected: nodeAddress,
  // The focus and the selection are looked up in the same request.
  overrides: z.array(z.object({ at: nodeAddress, tree, inherit: z.boolean() })).max(LIMITS.overrides - 2),
  views: z.record(text, z.record(text, z.json())),
};

/** Field by field, so that one fault does not cost the rest. */
export function checkView(given: object): CheckedView {
  const view: Record<string, unknown> = {};
  const refused: string[] = [];
  for (const [key, value] of Object.entries(given)) {
    const read = Object.hasOwn(FIELDS, key) ? readField(FIELDS[key as keyof KeptView], value) : undefined;
    if (read === undefined) refused.push(key);
    else view[key] = read;
  }
  return { view, refused };
}

function readField(schema: z.ZodType, value: unknown): unknown {
  try {
    return schema.parse(value);
  } catch {
    // Also when nesting overflows the stack, which `safeParse` would throw.
    return undefined;
  }
}
