import type { TimeRange } from './measures.ts';

export const EXPORT_FORMATS = {
  chrome: { name: 'Chrome trace events', extension: 'trace.json', needsTime: true },
  speedscope: { name: 'speedscope', extension: 'speedscope.json', needsTime: false },
  folded: { name: 'Folded stacks', extension: 'folded', needsTime: false },
  csv: { name: 'CSV', extension: 'csv', needsTime: false },
  parquet: { name: 'Parquet', extension: 'parquet', needsTime: false },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;
export const EXPORT_FORMAT_IDS = Object.keys(EXPORT_FORMATS) as ExportFormat[];

export interface ExportRequest {
  format: ExportFormat;
  range: TimeRange | null;
}
