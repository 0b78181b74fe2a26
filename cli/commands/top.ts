import { formatCount, formatMeasure, type TopQuery, whyPartial } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { partialJson, partialText } from '../reports/partial.ts';
import { alignedTable } from '../table.ts';
import { printJson } from '../terminal.ts';

interface TopOptions extends Pick<TopQuery, 'by' | 'limit'> {
  from?: number;
  to?: number;
  json?: boolean;
}

const HEADINGS = {
  cpu: 'Self CPU',
  duration: 'Self duration',
  allocations: 'Self allocated',
  persistent: 'Self persistent',
  liveHeap: 'Self live heap',
  count: 'Started',
};

export async function top(file: string, { by, from, to, limit, json }: TopOptions): Promise<void> {
  const queries = await openForCommand(file);
  const reason = whyPartial(queries.store);
  const answer = queries.ask('top', { by, fromMs: from, toMs: to, limit });
  if (json) {
    printJson({ ...answer, ...partialJson(reason) });
    return;
  }
  const rows = answer.rows.map(({ name, count, value }) => [
    formatMeasure(answer.by, value),
    `${(answer.total > 0 ? (value / answer.total) * 100 : 0).toFixed(1)}%`,
    formatCount(count),
    name,
  ]);
  process.stdout.write(partialText(reason));
  process.stdout.write(alignedTable([[HEADINGS[answer.by], 'Share', 'Spans', 'Group'], ...rows], [3]));
  if (answer.by === 'persistent') {
    process.stdout.write(
      '\nPersistent is what each span allocated minus what it freed. It helps to rank spans, but is not the memory still in use.\n',
    );
  }
}
