import { hasText, type SearchText } from '../base/search-text.ts';

export interface Threshold {
  op: 'gt' | 'lt';
  value: number;
}

/**
 * What counts as a match. With no text and no threshold, nothing is being searched. A text finds spans, which are the
 * same in every view; thresholds without a text find a view's own boxes or rows.
 */
export interface Search extends SearchText {
  /** On the span's total, or the box's value, in the view's measure. */
  value: Threshold | null;
  /** On how many matches the span's group has, or how many spans the box stands for. */
  count: Threshold | null;
  /** Leave out what neither matches nor stands above or below a match. */
  hide: boolean;
}

export type SpanSearch = SearchText & Partial<Pick<Search, 'value' | 'count'>>;

export const hasThreshold = ({ value, count }: SpanSearch): boolean => Boolean(value || count);

export const isSearching = (search: Search): boolean => hasText(search) || hasThreshold(search);
