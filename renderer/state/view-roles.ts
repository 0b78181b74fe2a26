// All that the state knows of the views, which it may not import.

/** The view that draws the tree: focusing on a node, or asking for a row's spans, leads to it. */
export const HOME_VIEW = 'flame';

/** The ids of the views in which filters and transforms hold. `views/list.ts` fills it. */
export const narrowingViews = new Set<string>();
