import { compareTraces } from './compare-traces.ts';
import { explain } from './explain.ts';
import { findings } from './findings.ts';
import { memorySeries } from './memory-series.ts';
import { querySpans } from './query-spans.ts';
import type { Tool } from './tool.ts';
import { topSpans } from './top-spans.ts';
import { traceSummary } from './trace-summary.ts';

/** A new tool is one file with `defineTool`, and one entry here. */
export const TOOLS: Tool[] = [explain, traceSummary, querySpans, topSpans, memorySeries, findings, compareTraces];
