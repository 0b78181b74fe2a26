// How an answer says that its trace was not read whole. `reason` is null if it was.
import { printable } from '../terminal.ts';
import { asMarkdown } from './document-markdown.ts';

/** The fields that every command's JSON and every MCP answer has. */
export const partialJson = (reason: string | null) =>
  reason === null ? { partial: false } : { partial: true, note: reason };

/** The first lines of an answer in a terminal. */
export const partialText = (reason: string | null): string =>
  reason === null ? '' : `This answer is partial. ${printable(reason)}\n\n`;

/** The first lines of an answer in Markdown. */
export const partialMarkdown = (reason: string | null): string =>
  reason === null ? '' : `> ${asMarkdown([{ kind: 'paragraph', text: `This answer is partial. ${reason}` }])}`;

/** One reason for an answer about one or more files. Where there are several, it says which is meant. */
export function joinedReasons(files: [file: string, reason: string | null][]): string | null {
  const said = files.flatMap(([file, reason]) =>
    reason === null ? [] : files.length > 1 ? `${file}: ${reason}` : reason,
  );
  return said.length > 0 ? said.join(' ') : null;
}
