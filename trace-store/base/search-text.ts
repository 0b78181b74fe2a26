// How the text in a search box is read, by the window and by the queries alike.

export interface SearchText {
  /** Words, each of which must occur, in any case, in the name, the category or an argument's value. */
  text: string;
  /** The text is one regular expression instead. */
  regex?: boolean;
}

/** Spaces and commas separate the words, except between double quotes. */
export const wordsOf = (text: string): string[] =>
  Array.from(text.matchAll(/"([^"]*)"?|[^\s,]+/g), ([word, quoted]) => quoted ?? word).filter((word) => word !== '');

/**
 * The ways in which a trace may write a word that is a path: with either kind of slash, and without the `./`, `../` or
 * `@/` that an import begins with.
 */
export function spellingsOf(word: string): string[] {
  const bare = word.replace(/^((\.\.?|@)[/\\])+(?=.)/, '');
  return [...new Set([bare, bare.replaceAll('\\', '/'), bare.replaceAll('/', '\\')])];
}

export const hasText = ({ text, regex }: SearchText): boolean => (regex ? text !== '' : wordsOf(text).length > 0);

/** What is wrong with the regular expression; null if it is valid, or if the text is plain words. */
export function syntaxFaultOf({ text, regex }: SearchText): string | null {
  try {
    if (regex) new RegExp(text, 'i');
    return null;
  } catch (error) {
    const { message } = error as SyntaxError;
    return `Not a regular expression: ${message.slice(message.lastIndexOf(': ') + 2).toLowerCase()}.`;
  }
}
