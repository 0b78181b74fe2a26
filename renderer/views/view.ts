import type { ComponentType } from 'react';
import type { TraceSummary } from '../../trace-store/protocol/index.ts';
import type { Tab } from '../state/tab.ts';
import type { KeptFields } from '../state/view-state.ts';

/** A line of the keys dialog. `Mod` stands for Ctrl or ⌘. */
export type KeyLine = [does: string, ...keys: string[]];

/** A colour in a saved picture, as CSS such as `var(--memory)`, and what it stands for. */
export interface PictureKey {
  colour: string;
  label: string;
}

/** All that the window knows of a view. The toolbar, the native menu, the digit keys and the address follow from it. */
export interface View {
  /** Stands in addresses and settings, so it must not change once released. */
  id: string;
  label: string;
  /** Rendered only while the active tab has a summary. */
  Component: ComponentType;
  available?(summary: TraceSummary): boolean;
  /** Whether such a trace opens on this view. The first in the list to say so counts; if none does, the first of all. */
  opensFirst?(summary: TraceSummary): boolean;
  /** Parts of the window that it has no use for. The time range goes with the overview. */
  without?: ('inspector' | 'overview' | 'measure')[];
  /** The view applies filters and transforms. Other views tell the user that they ignore them. */
  appliesFilters?: true;
  /** Goes to the next or previous match. A view without this has no search box. */
  findNext?(backwards: boolean): void;
  /** The keys that only this view has. It handles them itself; this lists them. */
  keys?: KeyLine[];
  /** Its `ViewState`, whose kept fields then survive a reload. */
  state?: KeptFields;
  /**
   * What a saved picture says besides the trace, the view, the measure, the range and the search. Called while the view
   * is on screen. A legend that the view shows itself is in the picture already.
   */
  picture?(): {
    /** For a view of other traces than the tab's: what to call them, and whose warnings to show. */
    title?: string;
    traces?: Tab[];
    caption?: string;
    legend?: PictureKey[];
  };
}
