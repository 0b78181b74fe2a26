import * as z from 'zod';
import { FINDINGS_ORDERS } from '../../trace-store/index.ts';
import { findingsJson } from '../reports/findings-json.ts';
import { defineTool } from './tool.ts';

export const findings = defineTool({
  name: 'findings',
  description: [
    'The measured evidence behind explain, for any trace. Answers JSON:',
    'myCode (the user’s files, by their own cost and what they pull in); rises (of memory, with what kept it);',
    'packages and modules (ranked by `by`; each list adds up to the trace, and its last row holds the rest);',
    'peaks (the highest memory and pressure, and what ran and allocated on the climb to each);',
    'serialStretches (only one thread busy); executions (tasks by function and reason, those that ran again first:',
    'the sign of a needless invalidation); changes (what each file edit set off); counters (numeric arguments, summed).',
    'durationUs (a share of the wall-clock time) and cpuUs are microseconds, allocations is bytes, and null means',
    'not recorded. Times ending in Ms count from the first span’s start, and can be passed to top_spans and',
    'memory_series.',
  ].join(' '),
  input: {
    by: z.enum(FINDINGS_ORDERS).optional().describe('What to rank by. Default: cpu, or duration for webpack.'),
    package: z.string().optional().describe('List only the modules of this package, named as in packages.'),
    limit: z.int().min(1).max(500).default(10).describe('Rows in each list.'),
  },
  async answer({ by, package: modulesOf, limit }, [{ session }]) {
    return findingsJson(await session.request('findings', { range: null, by, limit, modulesOf }));
  },
});
