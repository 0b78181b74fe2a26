// Edits package.json and tsconfig.json, which may have comments, without reformatting them.
import { applyEdits, findNodeAtLocation, modify, parseJsonc, parseTree } from '../libraries.ts';
import { CannotEdit } from './variant.ts';

const BYTE_ORDER_MARK = /^\ufeff/;

/** The space in place of a byte-order mark keeps every offset. */
const readable = (text: string): string => text.replace(BYTE_ORDER_MARK, ' ');

export const jsonOf = (text: string | null): Record<string, unknown> => Object(parseJsonc(readable(text ?? '{}')));

export function setInJson(text: string, path: string[], value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
  const tree = parseTree(readable(text));
  const isNew = !tree || !findNodeAtLocation(tree, path);
  const formattingOptions = indent && isNew ? { insertSpaces: indent[0] === ' ', tabSize: indent.length } : undefined;
  return applyEdits(text, modify(readable(text), path, value, { formattingOptions }));
}

export function addToJsonList(text: string, key: string, item: string): string {
  const tree = parseTree(readable(text));
  const list = tree && findNodeAtLocation(tree, [key]);
  // A new list replaces the one that the file inherits, or TypeScript's own, which leaves out node_modules.
  if (!list && 'extends' in jsonOf(text)) throw new CannotEdit(`the file may inherit its "${key}"`);
  if (!list) return setInJson(text, [key], key === 'exclude' ? ['node_modules', item] : [item]);
  if (list.type !== 'array') throw new CannotEdit(`"${key}" is not a list`);
  const last = list.children?.at(-1);
  const at = last ? last.offset + last.length : list.offset + 1;
  const gap = last ? `,${/\r?\n[ \t]*$/.exec(text.slice(list.offset, last.offset))?.[0] ?? ' '}` : '';
  return text.slice(0, at) + gap + JSON.stringify(item) + text.slice(at);
}
