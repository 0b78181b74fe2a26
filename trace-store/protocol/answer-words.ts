// The words for an explanation that the terminal, Markdown, the HTML page and the window share.
import type { Cause, CauseKind, Explanation, TimeShare } from './explain.ts';
import type { MemoryRise } from './findings.ts';
import { formatBytes, formatCount, formatDuration } from './units.ts';

export const CAUSE_NAMES: Record<CauseKind, string> = {
  package: 'Heavy package',
  module: 'Huge file',
  'import-pattern': 'Import pattern',
  'file-tracing': 'File tracing',
  loader: 'Slow loader',
  css: 'PostCSS plugin',
  'type-check': 'Type checking',
  prerender: 'Slow route',
  config: 'Slow config',
  'out-of-memory': 'Out of memory',
  workers: 'Workers',
  invalidation: 'Invalidation',
  machine: 'The machine',
};

export const SHARE_NAMES: Record<TimeShare['kind'], string> = {
  cause: 'a cause',
  framework: 'any build has this',
  ordinary: 'ordinary work',
  unexplained: 'no rule explains it',
};

/** With no more digits than two builds of one app would share: `49 s`, `1.2 s`, `0.4 s`. */
export function formatWallTime(microseconds: number): string {
  if (microseconds < 95e3 || microseconds >= 119.5e6) return formatDuration(microseconds);
  return `${(microseconds / 1e6).toFixed(microseconds < 9.95e6 ? 1 : 0)} s`;
}

export const costOf = ({ basis, wallUs }: Cause): string =>
  `${basis === 'apportioned' ? 'about ' : ''}${formatWallTime(wallUs)}`;

/** Each name once, in the order in which it first came. */
export function phaseTotals({ phases }: Explanation): { name: string; wallUs: number }[] {
  const totals = new Map<string, number>();
  for (const { name, from, to } of phases) totals.set(name, (totals.get(name) ?? 0) + to - from);
  return [...totals].map(([name, wallUs]) => ({ name, wallUs }));
}

const NAMED_ROUTES = 5;

/** `Reaches /shop, /cart and 3 more routes.`; null if that is not known, or says no more than the culprit does. */
export function reachOf({ routes, culprit }: Cause): string | null {
  if (routes.every((route) => route === culprit)) return null;
  const more = routes.length - NAMED_ROUTES;
  if (more > 1) return `Reaches ${routes.slice(0, NAMED_ROUTES).join(', ')} and ${formatCount(more)} more routes.`;
  return `Reaches the ${routes.length === 1 ? 'route' : 'routes'} ${routes.join(', ')}`;
}

export const UNKNOWN_KEEPER = '(the trace does not say)';

export const growthOf = ({ fromBytes, toBytes }: MemoryRise): string => `+${formatBytes(toBytes - fromBytes)}`;
