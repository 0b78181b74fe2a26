// What `spanscope tune` says, for people and as JSON.
import { formatWallTime } from '../../diagnosis/index.ts';
import { formatBytes } from '../../trace-store/index.ts';
import type { Figures, Tried, TuneResult } from '../../tuner/index.ts';
import { type ReportBlock, titled } from './document.ts';

const timeOf = (figures: Figures | null, { aim }: TuneResult): number | null =>
  (aim === 'rebuild' ? figures?.rebuildUs : figures?.coldUs) ?? null;

const hasHelped = ({ tried }: TuneResult): boolean => tried.some(({ kept }) => kept);

export const tuneJson = (result: TuneResult) => ({
  aim: result.aim,
  beforeUs: timeOf(result.before, result),
  afterUs: timeOf(result.after, result),
  noiseUs: hasHelped(result) ? result.total.noiseUs : null,
  before: result.before,
  after: result.after,
  tried: result.tried,
  variables: result.variables,
  byHand: result.byHand,
  notChecked: result.notChecked,
  endedEarly: result.endedEarly,
});

function headlineOf(result: TuneResult): string {
  const { aim, before, after, total, patch, variables, tried } = result;
  if (!hasHelped(result) || !after) {
    const found = tried.length === 0 ? 'There is no change that Spanscope can try for this build' : 'No change helped';
    const us = timeOf(before, result);
    return `${found}, so there is no patch.${us ? ` It takes ${formatWallTime(us)}.` : ''}`;
  }
  if (!before)
    return `With the patch the build passes, in ${formatWallTime(after.coldUs)} and ${formatBytes(after.peakBytes)}.`;
  if (aim === 'memory')
    return `The patch takes the build's peak memory from ${formatBytes(before.peakBytes)} to ${formatBytes(after.peakBytes)}.`;
  const [was, is] = [before, after].map((figures) => formatWallTime(timeOf(figures, result) ?? 0));
  const saving = `${formatWallTime(total.savedUs ?? 0)} ± ${formatWallTime(total.noiseUs ?? 0)}`;
  const set = variables.join(' and ');
  const change = !patch ? `Setting ${set}` : set ? `The patch, with ${set} set,` : 'The patch';
  return `${change} takes ${aim === 'rebuild' ? 'a rebuild' : 'a cold build'} from ${was} to ${is}, and so saves ${saving}.`;
}

const asChange = (saved: number | null, format: (amount: number) => string): string =>
  saved === null ? '' : `${saved > 0 ? '−' : '+'}${format(Math.abs(saved))}`;

const rowOf = ({ name, kept, savedColdUs, savedRebuildUs, savedBytes }: Tried): string[] => [
  name,
  kept ? 'kept' : 'left out',
  asChange(savedColdUs, formatWallTime),
  asChange(savedRebuildUs, formatWallTime),
  asChange(savedBytes, formatBytes),
];

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** `commands` are ready to paste. */
export function tuneReport(result: TuneResult, commands: string[]): ReportBlock[] {
  const { tried, byHand, notChecked, endedEarly } = result;
  const [kept, leftOut] = [tried.filter((one) => one.kept), tried.filter((one) => !one.kept)];
  const list = (title: string, items: string[]) => titled(title, items, { kind: 'bullets', items });
  const table: ReportBlock = {
    kind: 'table',
    rows: [['Change', 'Result', 'Cold build', 'Rebuild', 'Peak memory'], ...tried.map(rowOf)],
    wordColumns: [0, 1],
  };
  return [
    { kind: 'title', text: headlineOf(result) },
    ...(endedEarly ? [{ kind: 'paragraph', text: `The trials ended early, since ${endedEarly}.` } as const] : []),
    ...titled('What was tried', tried, table),
    ...list(
      'Kept',
      kept.map(
        ({ advice, why, givesUp }) => `${advice} ${capitalised(why)}.${givesUp ? ` The catch: ${givesUp}.` : ''}`,
      ),
    ),
    ...list(
      'Left out',
      leftOut.map(({ advice, why }) => `${advice} ${capitalised(why)}.`),
    ),
    ...list('Not checked', notChecked.map(capitalised)),
    ...list('What is left for you', byHand),
    ...list('Next', commands),
  ];
}
