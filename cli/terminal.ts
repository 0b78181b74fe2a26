// Text from a trace stays text: nothing in it may move the cursor, recolour the terminal or reorder a line.

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The text with control and text-direction characters replaced by escapes such as `\u001b`. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);

/** `JSON.stringify` leaves the controls above U+007E as they are, and some terminals obey them. */
export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped)}\n`);
}

/** As one word of a command that the user may paste. */
export function shellWord(word: string): string {
  if (/^[\w./:@+=,-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
