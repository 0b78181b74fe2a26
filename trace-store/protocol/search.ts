import { hasText, type SearchText } from '../base/search-text.ts';

export interface Threshold {
  op: 'gt' | 'lt';
  value: number;
}

/** What counts as a match. With no text and no threshold, nothing is being searched. */
export interface Search extends SearchText {
  /** On the box's value in the view's measure. */
  value: Threshold | null;
  /** On how many spans the box stands for. */
  count: Threshold | null;
  /** Leave out what neither matches nor stands above or below a match. */
  hide: boolean;
}

export const hasThreshold = ({ value, count }: Search): boolean => value !== null || count !== null;

export const isSearching = (search: Search): boolean => hasText(search) || hasThreshold(search);
