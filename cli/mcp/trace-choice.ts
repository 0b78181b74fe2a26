// A tool chooses among the files on the command line, so it can never open another.
import { resolve } from 'node:path';
import * as z from 'zod';
import type { HostedTrace } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { TraceError } from '../../trace-store/index.ts';

export type TraceChoice = number | string;

/** `usual` is the number of the trace that is meant if none is named. */
export const traceInput = (usual: number) =>
  z
    .union([z.int().min(1), z.string().max(LIMITS.textLength)])
    .default(usual)
    .describe('One of the files that Spanscope was started with: its name, its path, or its number, counted from 1.');

export const listOfTraces = (traces: HostedTrace[]): string =>
  traces.map(({ path }, index) => `${index + 1} is ${path}`).join(', ');

function tracesNamed(traces: HostedTrace[], name: string): HostedTrace[] {
  const withPath = traces.filter(({ path, session }) => [path, session.status.file].includes(resolve(name)));
  return withPath.length > 0 ? withPath.slice(0, 1) : traces.filter((trace) => trace.name === name);
}

export function chosenTrace(traces: HostedTrace[], choice: TraceChoice): HostedTrace {
  const named = typeof choice === 'string' ? tracesNamed(traces, choice) : [];
  if (named.length > 1) throw new TraceError(`Several traces are named ${choice}: ${listOfTraces(traces)}.`);
  const trace = named[0] ?? traces[Number(choice) - 1];
  if (trace) return trace;
  throw new TraceError(
    `There is no trace ${choice}: ${listOfTraces(traces)}. To use another file, start Spanscope with it too.`,
  );
}
