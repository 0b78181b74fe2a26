// The typed requests and replies: all that the renderer may import from outside its own folder.
// Times are microseconds on the trace's clock, sizes are bytes, and a range includes `from` but not `to`.
export * from './protocol/compare.ts';
export * from './protocol/export.ts';
export * from './protocol/findings.ts';
export * from './protocol/host.ts';
export * from './protocol/measures.ts';
export * from './protocol/requests.ts';
export * from './protocol/span-query.ts';
export * from './protocol/status.ts';
export * from './protocol/timeline.ts';
export * from './protocol/trees.ts';
export * from './protocol/units.ts';
export * from './protocol/viewer.ts';
export * from './protocol/wire.ts';
