import * as z from 'zod';
import { PRINTED_ORDERS } from '../options.ts';
import { findingsJson } from '../reports/findings-json.ts';
import { defineTool } from './tool.ts';

export const findings = defineTool({
  name: 'findings',
  description: [
    'The measured evidence behind explain, for any trace. Answers JSON:',
    'myCode (the user’s files, by their own cost and what they pull in); rises (of memory, with what kept it);',
    'packages and modules (self CPU and allocations; each list adds up to the trace, its last row holding the rest);',
    'peaks (the highest memory and pressure, and what ran and allocated on the climb to each);',
    'serialStretches (only one thread busy); executions (tasks by function and reason, those that ran again first:',
    'the sign of a needless invalidation); changes (what each file edit set off); counters (numeric arguments, summed).',
    'cpuUs is microseconds, allocations is bytes, and null is not recorded. Times ending in Ms count from the first',
    'span’s start, and can be passed to top_spans and memory_series.',
  ].join(' '),
  input: {
    by: z.enum(PRINTED_ORDERS).default('cpu').describe('The order of packages and modules.'),
    package: z.string().optional().describe('List only the modules of this package, named as in packages.'),
    limit: z.int().min(1).max(500).default(10).describe('Rows in each list.'),
  },
  async answer({ by, package: modulesOf, limit }, [{ session }]) {
    return findingsJson(await session.request('findings', { range: null, by, limit, modulesOf }));
  },
});
