import { BuildQueries, busyMachineNotes } from '../../diagnosis/index.ts';
import { type Sum, TraceError } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { type Budgets, failedBudgets } from '../reports/budgets.ts';
import { type ComparedTrace, comparison } from '../reports/comparison.ts';
import { comparisonReport } from '../reports/comparison-report.ts';
import type { ReportBlock } from '../reports/document.ts';
import { asMarkdown } from '../reports/document-markdown.ts';
import { asText } from '../reports/document-text.ts';
import { printable, printJson } from '../terminal.ts';

interface DiffOptions extends Budgets {
  by?: Sum;
  limit: number;
  json?: boolean;
  markdown?: boolean;
}

/** Keeps only the answers and not the trace, so that the two traces are never in memory together. */
async function read(file: string, by: Sum | undefined): Promise<ComparedTrace> {
  const queries = await openForCommand(file, BuildQueries, `${file}: `);
  try {
    return {
      file,
      profile: queries.ask('profile', { by, withTree: false }),
      summary: queries.ask('summary', {}),
      explanation: queries.ask('explain', {}),
    };
  } catch (error) {
    throw error instanceof TraceError ? new TraceError(`${file}: ${error.message}`) : error;
  }
}

export async function diff(beforeFile: string, afterFile: string, options: DiffOptions): Promise<void> {
  const { limit, json, markdown } = options;
  const before = await read(beforeFile, options.by);
  const after = await read(afterFile, before.profile.by);
  const failures = failedBudgets(before, after, options);
  if (json) printJson(comparison(before, after, limit));
  else if (markdown) {
    // Whoever reads a job's summary does not see its standard error.
    const verdict = failures.map((text): ReportBlock => ({ kind: 'paragraph', text }));
    const title: ReportBlock = { kind: 'title', text: failures.length > 0 ? 'A budget failed' : 'What changed' };
    process.stdout.write(asMarkdown([title, ...verdict, ...comparisonReport(before, after, limit)]));
  } else process.stdout.write(asText(comparisonReport(before, after, limit), process.stdout));

  if (failures.length === 0) return;
  // A CI log may show only standard error, and a busy machine can be why the budget failed.
  const lines = [...failures, ...busyMachineNotes(before.summary, after.summary)];
  for (const line of lines) process.stderr.write(`${printable(line)}\n`);
  process.exitCode = 1;
}
