// The words for an explanation that the terminal, Markdown, the HTML page and the window share.

import { formatBytes, formatCount, formatDuration } from '../../trace-store/base/units.ts';
import type {
  CacheState,
  CacheVerdict,
  Cause,
  CauseKind,
  Explanation,
  TimeShare,
} from '../../trace-store/protocol/explain.ts';
import type { Findings, MemoryRise, Peak } from '../../trace-store/protocol/findings.ts';
import type { TraceSummary } from '../../trace-store/protocol/status.ts';
import type { SampleSeries } from '../../trace-store/protocol/timeline.ts';
import type { ProcessMemorySeries } from '../../trace-store/protocol/whole-build.ts';
import { formatWallTime } from './amounts.ts';

export const CAUSE_NAMES: Record<CauseKind, string> = {
  package: 'Heavy package',
  module: 'Heavy module',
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
  hook: 'Slow hook',
  'source-maps': 'Source maps',
  function: 'Slow function',
  plugin: 'Slow plugin',
  script: 'Slow script',
  layout: 'Heavy layout',
  hang: 'Hang',
  memory: 'Memory',
  'garbage-collection': 'Garbage collection',
  'route-compile': 'Slow to compile',
};

/** The name of the share in which a dev server had nothing to do. */
export const IDLE = 'idle';
/** The name of the share that a build has only while it is traced. */
export const TRACING = 'being recorded';

export const SHARE_NAMES: Record<TimeShare['kind'], string> = {
  cause: 'a cause',
  framework: 'any build has this',
  ordinary: '',
  unexplained: 'no rule explains it',
};

export const costOf = ({ basis, wallUs }: Cause): string =>
  `${basis === 'apportioned' ? 'about ' : ''}${formatWallTime(wallUs)}`;

/** The sentence that a cause opens with. Its `summary` goes on from there. */
export function claimOf(cause: Cause): string {
  const { kind, culprit, routes, memoryBytes } = cause;
  const route = routes.includes(culprit) ? `The route ${culprit}` : null;
  if (kind === 'out-of-memory') return `${route ?? `The ${culprit} process`} grew until memory ran out.`;
  if (kind === 'hang') return `The build got stuck in ${culprit}, for ${formatWallTime(cause.wallUs)}.`;
  // The name of a file or a package keeps its case.
  const isProse = /^([a-z]+ |swapping$)/.test(culprit) && culprit !== cause.edit;
  const subject = isProse ? culprit[0].toUpperCase() + culprit.slice(1) : culprit;
  if (kind === 'memory') return `${subject} holds ${formatBytes(memoryBytes ?? 0)}.`;
  const verb = kind === 'workers' || kind === 'source-maps' ? 'cost' : 'costs';
  return `${route ?? subject} ${verb} ${costOf(cause)}${memoryBytes ? ` and ${formatBytes(memoryBytes)}` : ''}.`;
}

const CACHE_STATES: Record<CacheState, string> = {
  off: 'The build cache is off.',
  cold: 'The build cache was cold.',
  warm: 'The build cache was warm.',
  discarded: 'The build cache was thrown away.',
};

export const cacheParagraph = ({ state, reason, advice }: CacheVerdict): string =>
  `${CACHE_STATES[state]} ${reason} ${advice}`.trimEnd();

/** A phase is too brief to mention if it is below both of these. */
const BRIEF_PHASE = { us: 1e6, share: 0.01 };

export const isBrief = (phaseUs: number, { wallUs }: Explanation): boolean =>
  phaseUs < Math.min(BRIEF_PHASE.us, BRIEF_PHASE.share * wallUs);

const NAMED_ROUTES = 5;

/** `Reaches /shop, /cart and 3 more routes.`; null if that is not known, or says no more than the culprit does. */
export function reachOf({ routes, culprit }: Cause): string | null {
  if (routes.every((route) => route === culprit)) return null;
  const more = routes.length - NAMED_ROUTES;
  if (more > 1) return `Reaches ${routes.slice(0, NAMED_ROUTES).join(', ')} and ${formatCount(more)} more routes.`;
  return `Reaches the ${routes.length === 1 ? 'route' : 'routes'} ${routes.join(', ')}`;
}

/** Without what every module of Turbopack's starts with. */
export const plainPath = (path: string): string => path.replace(/^\[project\]\/(?=.)/, '');

export const keeperOf = ({ keepers: [first] }: MemoryRise): string =>
  first ? plainPath(first.name) : '(the trace does not say)';

export const risesTitle = (rises: MemoryRise[]): string =>
  `The largest rises of ${rises.every(({ series }) => series === 'heap') ? 'the heap' : 'resident memory'}`;

export const growthOf = ({ fromBytes, toBytes }: MemoryRise): string => `+${formatBytes(toBytes - fromBytes)}`;

/** The series whose peak the answer gives: that of all processes, else the traced one's footprint, else its memory. */
export function leadingMemory(samples: SampleSeries, processes: ProcessMemorySeries, { memoryKind }: TraceSummary) {
  if (processes.total.length > 0) return { name: 'All processes', time: processes.time, value: processes.total };
  const { time, footprint, memory } = samples;
  return {
    name: footprint ? 'Footprint' : memoryKind === 'heap' ? 'Heap' : 'Resident',
    time,
    value: footprint ?? memory,
  };
}

/** The resident size leads, and a heap is named as one. */
export function peakSentence({ peaks: { resident, memory }, start }: Findings, { memoryKind }: TraceSummary): string {
  const said = (peak: Peak | null, kind: string) =>
    peak ? [`${formatBytes(peak.value)} ${kind} at ${formatDuration(peak.at - start)}`] : [];
  const parts =
    memoryKind === 'heap'
      ? [...said(resident, 'resident'), ...said(memory, 'of heap')]
      : said(resident ?? memory, 'resident');
  return `Memory peak: ${parts.join('; ') || 'not recorded in this trace'}.`;
}

export const LOW_PRESSURE = 'That is too low to slow a build, so nothing is to blame.';

/** Its name among the shares while it is too small for a cause. A package may cost time in the config and in the bundle. */
export const ordinaryNameOf = ({ kind, culprit }: Pick<Cause, 'kind' | 'culprit'>): string =>
  kind === 'config' ? `${culprit}, in next.config` : kind === 'function' ? `${culprit}, while prerendering` : culprit;
