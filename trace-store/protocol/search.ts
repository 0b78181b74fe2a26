export interface SearchText {
  /** Words, each of which must occur, in any case, in the name, the category or an argument's value. */
  text: string;
  /** The text is one regular expression instead. */
  regex?: boolean;
}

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

/** Spaces and commas part the words, except between double quotes. */
export const wordsOf = (text: string): string[] =>
  Array.from(text.matchAll(/"([^"]*)"?|[^\s,]+/g), ([word, quoted]) => quoted ?? word).filter((word) => word !== '');

export const hasText = ({ text, regex }: SearchText): boolean => (regex ? text !== '' : wordsOf(text).length > 0);

export const hasThreshold = ({ value, count }: Search): boolean => value !== null || count !== null;

export const isSearching = (search: Search): boolean => hasText(search) || hasThreshold(search);

/** Why the text is no regular expression; null if it is one, or is not meant as one. */
export function syntaxFaultOf({ text, regex }: SearchText): string | null {
  try {
    if (regex) new RegExp(text, 'i');
    return null;
  } catch (error) {
    const { message } = error as SyntaxError;
    return `Not a regular expression: ${message.slice(message.lastIndexOf(': ') + 2).toLowerCase()}.`;
  }
}
