import type { ComponentType } from 'react';
import type { TraceSummary } from '../../trace-store/protocol/index.ts';
import { compareView } from './compare/compare-view.tsx';
import { findingsView } from './findings/findings-view.tsx';
import { flameView } from './flame/flame-view.tsx';
import { tableView } from './table/table-view.tsx';
import { threadsView } from './threads/threads-view.tsx';

export interface View {
  /** The menu command `show-ID` brings it up. */
  id: string;
  label: string;
  /** Rendered only while the active tab has a summary. */
  Component: ComponentType;
  available?(summary: TraceSummary): boolean;
  /** Parts of the window that it has no use for. The time range goes with the overview. */
  without?: ('inspector' | 'overview' | 'measure')[];
  /** Goes to the next or previous match. A view without it has no search box. */
  findNext?(backwards: boolean): void;
}

/** In the toolbar's order; the digit keys count along it. */
const VIEWS: View[] = [flameView, threadsView, tableView, findingsView, compareView];

export const viewsFor = (summary: TraceSummary): View[] => VIEWS.filter((view) => view.available?.(summary) ?? true);

export const viewById = (id: string, summary: TraceSummary): View =>
  viewsFor(summary).find((view) => view.id === id) ?? VIEWS[0];
