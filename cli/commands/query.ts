import type { SpanQuery } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { spansAsMarkdown } from '../reports/span-markdown.ts';
import { printJson } from '../terminal.ts';

export async function query(file: string, { json, ...spanQuery }: SpanQuery & { json?: boolean }): Promise<void> {
  const queries = await openForCommand(file);
  const answer = queries.ask('querySpans', spanQuery);
  if (json) printJson(answer);
  else process.stdout.write(spansAsMarkdown(answer, spanQuery, queries.ask('summary', {}).start));
}
