import * as z from 'zod';
import type { SamplesRequest, TimelineRequests, TrackRows } from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import { type Fields, objectOf } from '../validation.ts';
import {
  index,
  node,
  type ParamSchemas,
  pixels,
  points,
  range,
  rangeFields,
  rowCount,
  searchText,
  text,
} from './common.ts';

const samples: Fields<SamplesRequest> = { ...rangeFields, limit: points, margins: z.boolean().optional() };

const trackRows = z
  .array(objectOf<TrackRows>({ track: text, firstRow: index.max(2 ** 30), rowCount }))
  .max(LIMITS.rows)
  .refine((tracks) => tracks.reduce((sum, track) => sum + track.rowCount, 0) <= LIMITS.rows, 'Too many rows');

export const timelineParams: ParamSchemas<TimelineRequests> = {
  samples,
  counters: samples,
  processMemory: samples,
  concurrency: { ...rangeFields, parts: points, rough: z.boolean().optional() },
  tracks: { range },
  timeline: { ...rangeFields, pixels, tracks: trackRows, search: searchText, selected: node },
  placeOnTimeline: { node },
  serialPeriods: { limit: index.max(LIMITS.tableRows), range: range.optional() },
};
