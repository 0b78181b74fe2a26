// What `spanscope explain` says, and in which order, however it is then written.

import {
  cacheParagraph,
  claimOf,
  devParagraphs,
  formatWallTime,
  growthOf,
  isBrief,
  keeperOf,
  reachOf,
  risesTitle,
  SHARE_NAMES,
  waitedFor,
} from '../../diagnosis/index.ts';
import {
  type Cause,
  type DevTimes,
  type Explanation,
  formatBytes,
  formatCount,
  formatDuration,
  type MemoryRise,
} from '../../trace-store/index.ts';
import { type ReportBlock, type TableBlock, titled } from './document.ts';

const SHORT_CAUSES = 3;
const DEV_WAITS = 5;
const RISES = 3;
const PROCESSES = 6;

export const causeList = (causes: Cause[]): ReportBlock => ({
  kind: 'numbered',
  items: causes.map((cause) => ({
    lead: claimOf(cause),
    chain: cause.chain,
    lines: [reachOf(cause), cause.summary, cause.advice].filter((line) => line !== null),
  })),
});

export function riseTable(rises: MemoryRise[], start: number): TableBlock {
  const rows = rises.map((rise) => {
    const [keeper] = rise.keepers;
    return [
      growthOf(rise),
      formatDuration(Math.max(0, rise.from - start)),
      formatDuration(rise.to - rise.from),
      keeper ? formatBytes(keeper.bytes) : '',
      keeperOf(rise),
    ];
  });
  return { kind: 'table', rows: [['Rise', 'From', 'Within', 'Kept', 'By'], ...rows], wordColumns: [4] };
}

/** `compile 47 s`: each name once, in the order in which it first came. */
function phaseTotals(explanation: Explanation): string[] {
  const totals = new Map<string, number>();
  for (const { name, from, to } of explanation.phases) totals.set(name, (totals.get(name) ?? 0) + to - from);
  return [...totals].filter(([, us]) => !isBrief(us, explanation)).map(([name, us]) => `${name} ${formatWallTime(us)}`);
}

/** The sentence, the phases, the causes or that there are none, and the cache. */
export function opening(explanation: Explanation, mostCauses = Number.POSITIVE_INFINITY): ReportBlock[] {
  const { headline, verdict, causes, cache } = explanation;
  const phases = phaseTotals(explanation);
  return [
    { kind: 'title', text: headline },
    ...(phases.length > 0 ? [{ kind: 'paragraph', text: phases.join(' · ') } as const] : []),
    causes.length > 0 ? causeList(causes.slice(0, mostCauses)) : { kind: 'paragraph', text: verdict },
    ...devParagraphs(explanation).map((text): ReportBlock => ({ kind: 'paragraph', text })),
    ...(cache ? [{ kind: 'paragraph', text: cacheParagraph(cache) } as const] : []),
  ];
}

/** The opening already tells of the slowest. */
function devTable(title: string, heading: string, times: DevTimes | null | undefined, start: number): ReportBlock[] {
  const waits = times?.slowest.slice(0, DEV_WAITS) ?? [];
  const rows = waits.map((wait) => [
    formatWallTime(wait.wallUs),
    formatWallTime(wait.from - start),
    wait.name,
    waitedFor(wait),
  ]);
  return titled(title, waits.slice(1), {
    kind: 'table',
    rows: [['Time', 'At', heading, 'Waited for'], ...rows],
    wordColumns: [2, 3],
  });
}

/** All that follows the causes. `warnings` are for a reader who will not see standard error. */
export function details(explanation: Explanation, warnings: string[] = []): ReportBlock[] {
  const { start, wallUs, shares, unexplained, peak, rises } = explanation;
  const timeAndShare = (us: number) => [formatWallTime(us), `${Math.round((us / wallUs) * 100) || '<1'}%`];
  const processes = peak && peak.processes.length > 1 ? peak.processes.slice(0, PROCESSES) : [];
  const notes = [...new Set([...warnings, ...explanation.notes])];
  return [
    ...devTable('The slowest page loads', 'Route', explanation.dev?.pageLoads, start),
    ...devTable('The slowest edits', 'File', explanation.dev?.edits, start),
    ...titled('Where the time went', shares, {
      kind: 'table',
      rows: [
        ['Time', 'Share', 'What', 'Note'],
        ...shares.map((share) => [...timeAndShare(share.wallUs), share.name, SHARE_NAMES[share.kind]]),
      ],
      wordColumns: [2, 3],
    }),
    ...titled(
      `The heaviest spans in the ${formatWallTime(unexplained.wallUs)} that no rule explains`,
      unexplained.spans,
      {
        kind: 'table',
        rows: [
          ['Time', 'Share', 'Spans', 'Name'],
          ...unexplained.spans.map((row) => [...timeAndShare(row.wallUs), formatCount(row.count), row.title]),
        ],
        wordColumns: [3],
      },
    ),
    ...titled(`Memory at its peak, after ${formatWallTime((peak?.at ?? start) - start)}`, processes, {
      kind: 'table',
      rows: [
        ['Resident', 'Process'],
        ...processes.map(({ role, residentBytes }) => [formatBytes(residentBytes), role]),
      ],
      wordColumns: [1],
    }),
    ...titled(risesTitle(rises), rises, riseTable(rises.slice(0, RISES), start)),
    ...titled('Notes', notes, { kind: 'bullets', items: notes }),
  ];
}

/** What `record` ends with. `command` prints the whole answer. */
export function shortAnswer(explanation: Explanation, command: string): ReportBlock[] {
  const more = explanation.causes.length - SHORT_CAUSES;
  const rest = more > 0 ? `${more} more ${more === 1 ? 'cause' : 'causes'}` : 'where the time went';
  return [...opening(explanation, SHORT_CAUSES), { kind: 'paragraph', text: `To see ${rest}, run: ${command}` }];
}
