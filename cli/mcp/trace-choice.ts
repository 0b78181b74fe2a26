// A tool picks among the files on the command line by number, so it can never name another.

import * as z from 'zod';
import type { HostedTrace } from '../../host/host.ts';
import { TraceError } from '../../trace-store/index.ts';

export const traceInput = (note: string) =>
  z.int().min(1).optional().describe(`One of the files given to spanscope serve, counted from 1. ${note}`);

export function chosenTrace(traces: HostedTrace[], number: number): HostedTrace {
  const trace = traces[number - 1];
  if (trace) return trace;
  const served = traces.map(({ session }, index) => `${index + 1} is ${session.status.file}`).join(', ');
  throw new TraceError(`There is no trace ${number}: ${served}. To serve more, run: spanscope serve BEFORE AFTER`);
}
