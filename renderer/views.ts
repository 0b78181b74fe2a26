import type { ComponentType } from 'react';
import type { TraceSummary } from '../trace-store/protocol.ts';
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
  /** Goes to the next or previous match. A view without it has no search box. */
  findNext?(backwards: boolean): void;
}

/** In the toolbar's order; the digit keys count along it. */
const VIEWS: View[] = [flameView, threadsView, tableView];

export const viewsFor = (summary: TraceSummary): View[] => VIEWS.filter((view) => view.available?.(summary) ?? true);

export const viewById = (id: string, summary: TraceSummary): View =>
  viewsFor(summary).find((view) => view.id === id) ?? VIEWS[0];
