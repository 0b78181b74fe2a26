// The typed requests and replies: all that the renderer may import from outside its own folder.
// Times are microseconds on the trace's clock, sizes are bytes, and a range includes `from` but not `to`.

// Helpers that the renderer shares with the store.
export * from '../base/search-text.ts';
export * from '../base/series.ts';
export * from '../base/spreadsheet.ts';
export * from '../base/units.ts';

export * from './app-settings.ts';
export * from './compare.ts';
export * from './explain.ts';
export * from './export.ts';
export * from './findings.ts';
export * from './host.ts';
export * from './ids.ts';
export * from './measures.ts';
export * from './memory.ts';
export * from './names.ts';
export * from './recorded-cache.ts';
export * from './recorded-code.ts';
export * from './recorded-imports.ts';
export * from './requests.ts';
export * from './search.ts';
export * from './span-query.ts';
export * from './status.ts';
export * from './timeline.ts';
export * from './transforms.ts';
export * from './trees.ts';
export * from './view-kept.ts';
export * from './viewer.ts';
export * from './whole-build.ts';
export * from './wire.ts';
