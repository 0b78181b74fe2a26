import type { TraceSummary } from '../../trace-store/protocol/index.ts';
import { viewsThatFilter } from '../state/view-roles.ts';
import { compareView } from './compare/compare-view.tsx';
import { findingsView } from './findings/findings-view.tsx';
import { flameView } from './flame/flame-view.tsx';
import { memoryView } from './memory/memory-view.tsx';
import { tableView } from './table/table-view.tsx';
import { threadsView } from './threads/threads-view.tsx';
import type { View } from './view.ts';

/** In the toolbar's order; the digit keys count along it. The first must suit every trace. */
export const VIEWS: View[] = [flameView, threadsView, tableView, findingsView, compareView, memoryView];

for (const view of VIEWS) if (view.appliesFilters) viewsThatFilter.add(view.id);

export const viewsFor = (summary: TraceSummary): View[] => VIEWS.filter((view) => view.available?.(summary) ?? true);

const firstViewFor = (summary: TraceSummary): View =>
  viewsFor(summary).find((view) => view.opensFirst?.(summary)) ?? VIEWS[0];

/** An id that the trace does not offer gives the view that it opens on. */
export const viewById = (id: string, summary: TraceSummary): View =>
  viewsFor(summary).find((view) => view.id === id) ?? firstViewFor(summary);
