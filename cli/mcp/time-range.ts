import * as z from 'zod';
import { TraceError } from '../../trace-store/index.ts';

export const rangeInput = {
  fromMs: z.number().optional().describe("Start of the range, in milliseconds from the first span's start. Default 0."),
  toMs: z.number().optional().describe("End of the range, on the same clock. Default: the trace's end."),
};

export function checkRange({ fromMs, toMs }: { fromMs?: number; toMs?: number }): void {
  if (fromMs !== undefined && toMs !== undefined && toMs <= fromMs) {
    throw new TraceError(`toMs (${toMs}) must be greater than fromMs (${fromMs}).`);
  }
}

/** A time on the trace's clock as the tools give and take it. */
export const millisecondsFrom = (start: number, time: number): number => Math.round(time - start) / 1000;
