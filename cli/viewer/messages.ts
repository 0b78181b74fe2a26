// What trace.nextjs.org sends, checked and put into our terms.

import * as z from 'zod';
import { LIMITS } from '../../host/limits.ts';
import { threshold } from '../../host/params/common.ts';
import { validated } from '../../host/validation.ts';
import {
  type ChildOrder,
  type Measure,
  TraceError,
  type TreeKind,
  type ViewerRequest,
} from '../../trace-store/index.ts';

const TREES: Record<string, { tree: TreeKind; fromRoot: boolean }> = {
  aggregated: { tree: 'aggregated', fromRoot: false },
  'raw-spans': { tree: 'raw', fromRoot: false },
  'bottom-up': { tree: 'bottom-up-spans', fromRoot: false },
  'aggregated-bottom-up': { tree: 'bottom-up', fromRoot: false },
  'root-aggregated': { tree: 'aggregated', fromRoot: true },
  'root-aggregated-bottom-up': { tree: 'bottom-up', fromRoot: true },
};

const ORDERS: Record<string, ChildOrder> = {
  '': 'start',
  '-sorted': 'value',
  '-sorted-by-value': 'value',
  '-sorted-by-name': 'name',
};

export const VIEW_MODES = Object.fromEntries(
  Object.entries(TREES).flatMap(([name, tree]) =>
    Object.entries(ORDERS).map(([suffix, order]) => [name + suffix, { ...tree, order }]),
  ),
);

export const VALUE_MODES: Record<string, Measure> = {
  duration: 'duration',
  cpu: 'cpu',
  allocations: 'allocations',
  deallocations: 'deallocations',
  'persistent-deallocations': 'persistent',
  'allocation-count': 'allocationCount',
  count: 'count',
  'allocations-per-time': 'allocationRate',
  'allocation-count-per-time': 'allocationCountRate',
  'persistent-allocations-per-time': 'persistentRate',
};

const oneOf = <Value>(table: Record<string, Value>) => z.enum(Object.keys(table)).transform((name) => table[name]);

const id = z.string().regex(/^\d{1,20}$/, 'expected a decimal number in a string');
const place = z
  .number()
  .min(0)
  .max(2 ** 64);

export type ViewRect = Omit<ViewerRequest, 'overrides'>;

const viewRect = z
  .object({
    x: place,
    y: z.number().min(0).max(LIMITS.viewerLines),
    width: place,
    height: z.number().min(0).max(LIMITS.rows),
    horizontalPixels: z.number().min(0).max(LIMITS.viewerPixels),
    query: z.string().max(LIMITS.textLength),
    viewMode: oneOf(VIEW_MODES),
    valueMode: oneOf(VALUE_MODES),
    valueFilter: threshold.default(null),
    countFilter: threshold.default(null),
  })
  .transform(
    ({ horizontalPixels, query, viewMode, valueMode, ...rest }): ViewRect => ({
      ...rest,
      ...viewMode,
      measure: valueMode,
      pixels: horizontalPixels,
      text: query.replace(/!$/, ''),
      hide: query.endsWith('!'),
    }),
  );

/** The view that is assumed until the client sends its own. */
export const FIRST_RECT: ViewRect = viewRect.parse({
  x: 0,
  y: 0,
  width: 1,
  height: 1,
  horizontalPixels: 1,
  query: '',
  viewMode: 'aggregated',
  valueMode: 'duration',
});

const message = z.discriminatedUnion('type', [
  z.object({ type: z.literal('view-rect'), viewRect }),
  z.object({ type: z.literal('view-mode'), id, mode: oneOf(VIEW_MODES), inherit: z.boolean() }),
  z.object({ type: z.literal('reset-view-mode'), id }),
  z.object({ type: z.literal('query'), id }),
  z.object({ type: z.literal('ack') }),
  z.object({ type: z.literal('check-for-more-data') }),
]);
export type ViewerMessage = z.infer<typeof message>;

export function parseViewerMessage(text: Buffer | string): ViewerMessage {
  let value: unknown;
  try {
    value = typeof text === 'string' ? JSON.parse(text) : undefined;
  } catch {
    // Reported below.
  }
  if (value === undefined) throw new TraceError('A message must be JSON text.');
  return validated(message, value, 'message');
}
