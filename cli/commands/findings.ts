import { BuildQueries } from '../../diagnosis/index.ts';
import type { FindingsOrder } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { findingsJson } from '../reports/findings-json.ts';
import { findingsText } from '../reports/findings-text.ts';
import { printJson } from '../terminal.ts';

interface FindingsOptions {
  by?: FindingsOrder;
  limit?: number;
  json?: boolean;
}

export async function findings(file: string, { by, json, limit = json ? 5000 : 10 }: FindingsOptions): Promise<void> {
  const queries = await openForCommand(file, BuildQueries);
  const answer = queries.ask('findings', { range: null, by, limit });
  if (json) printJson(findingsJson(answer));
  else process.stdout.write(findingsText(answer, queries.ask('summary', {})));
}
