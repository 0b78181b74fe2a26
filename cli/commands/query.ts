import { Queries, type SpanQuery, whyPartial } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { partialJson, partialMarkdown } from '../reports/partial.ts';
import { spansAsMarkdown } from '../reports/span-markdown.ts';
import { printJson } from '../terminal.ts';

export async function query(file: string, { json, ...spanQuery }: SpanQuery & { json?: boolean }): Promise<void> {
  // A search of single spans can match nearly all of them, and sorts what it finds.
  const purpose = spanQuery.search && spanQuery.aggregated === false ? 'any view' : 'one list';
  const queries = await openForCommand(file, Queries, '', purpose);
  const answer = queries.ask('querySpans', spanQuery);
  const reason = whyPartial(queries.store);
  if (json) printJson({ ...answer, ...partialJson(reason) });
  else
    process.stdout.write(
      partialMarkdown(reason) + spansAsMarkdown(answer, spanQuery, queries.ask('summary', {}).start),
    );
}
