// The little that the state needs to know about views, since it may not import them.

/** The view that draws the tree: focusing on a node, or asking for a row's spans, leads to it. */
export const HOME_VIEW = 'flame';

/** The ids of the views that apply filters and transforms. `views/list.ts` fills it. */
export const viewsThatFilter = new Set<string>();
