// The one way into the trace store, for the command line, the host, Electron and the recorder.

export { collectBeforeEnding } from './base/collect.ts';
export { messageOf, TraceError } from './base/errors.ts';
export { exportChunks } from './export/export.ts';
export { isSameFile, unwritable, writeWhole } from './export/whole-file.ts';
export * from './formats/recording/frames.ts';
export { keptCommand, NextTagFilter } from './formats/recording/kept-text.ts';
export type { PlaceRow } from './formats/whole-build/events.ts';
export { CONFIG_FILE } from './formats/whole-build/paths.ts';
export { locationOf } from './formats/whole-build/stacks.ts';
export { Stalls } from './formats/whole-build/stalls.ts';
export * from './protocol/index.ts';
export { whyPartial } from './queries/partial.ts';
export { Queries } from './queries/queries.ts';
export { rangeFromMilliseconds } from './queries/table/group-totals.ts';
export * from './session/places.ts';
export { readForCommand, readTrace } from './session/read-trace.ts';
export { Superseded, TraceSession } from './session/session.ts';
export { dieIfWorkersHang } from './session/worker-ending.ts';
export type { Purpose } from './store/memory/memory-budget.ts';
export { displayName } from './store/records/labels.ts';
