// Sets an option of next.config by inserting or replacing a few characters, so that comments and style stay as they are.
import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';
import { configObjectOf, type Found, resolved } from './config-object.ts';
import { CannotEdit } from './variant.ts';

type Scalar = string | number | boolean;

const startOf = (node: Node): number => node.start ?? 0;
const endOf = (node: Node): number => node.end ?? 0;
const replaced = (text: string, from: number, to: number, added: string): string =>
  text.slice(0, from) + added + text.slice(to);

function literal(value: Scalar, text: string): string {
  const json = JSON.stringify(value);
  const prefersDouble = text.split('"').length > text.split("'").length;
  return typeof value !== 'string' || prefersDouble || /['\\]/.test(json) ? json : `'${value}'`;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))?.[0] ?? '';
}

/** Adds a last member, on a line of its own if the others have theirs. */
function withMember(text: string, list: ObjectExpression | ArrayExpression, member: string): string {
  const last = (list.type === 'ObjectExpression' ? list.properties : list.elements).at(-1);
  const close = endOf(list) - 1;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const inside = text.slice(startOf(list) + 1, close);
  const afterContent = startOf(list) + 1 + inside.trimEnd().length;
  const isOnOneLine = !text.slice(afterContent, close).includes('\n');
  if (!last && isOnOneLine) {
    const space = list.type === 'ObjectExpression' ? ' ' : '';
    return replaced(text, afterContent, close, space + member + space);
  }
  if (last && isOnOneLine) return replaced(text, endOf(last), endOf(last), `, ${member}`);

  const oneLevel = /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ';
  const isOnOwnLine = last && text.slice(startOf(list), startOf(last)).includes('\n');
  const indent = isOnOwnLine ? indentAt(text, startOf(last)) : indentAt(text, close) + oneLevel;
  const hasComma = !last || list.extra?.trailingComma !== undefined;
  const added = replaced(text, afterContent, afterContent, `${newline}${indent}${member}${hasComma ? ',' : ''}`);
  return hasComma ? added : replaced(added, endOf(last), endOf(last), ',');
}

/** `unknown` means that a spread or a computed name may supply it. */
function memberOf({ node, scope }: Found<ObjectExpression>, key: string): Found | 'unknown' | null {
  for (const property of [...node.properties].reverse()) {
    if (property.type === 'SpreadElement') {
      const spread = resolved({ node: property.argument, scope });
      const found =
        spread?.node.type === 'ObjectExpression'
          ? memberOf({ node: spread.node, scope: spread.scope }, key)
          : 'unknown';
      if (found) return found;
    } else if (property.computed) return 'unknown';
    else if (
      property.key.type === 'Identifier'
        ? property.key.name === key
        : 'value' in property.key && property.key.value === key
    ) {
      return { node: property.type === 'ObjectProperty' ? property.value : property, scope };
    }
  }
  return null;
}

/** Goes down the option's path, adding what is missing, and lets `change` deal with a value that is there already. */
function withOption(text: string, option: string, written: string, change: (value: Found) => string): string {
  const keys = option.split('.');
  let object = configObjectOf(text);
  for (const [index, key] of keys.entries()) {
    const member = memberOf(object, key);
    const isLast = index === keys.length - 1;
    // A new list or object would replace the one that the spread has, and lose what is in it.
    if (member === 'unknown' && !(isLast && !written.startsWith('[')))
      throw new CannotEdit(`${key} may be set outside next.config`);
    const nested = keys.slice(index + 1).reduceRight((value, name) => `{ ${name}: ${value} }`, written);
    if (member === null || member === 'unknown') return withMember(text, object.node, `${key}: ${nested}`);
    if (isLast) return change(member);
    // As in `reactCompiler: true`, which stands for an object with the defaults.
    if (member.node.type === 'BooleanLiteral' && member.node.value)
      return replaced(text, startOf(member.node), endOf(member.node), nested);
    const inner = resolved(member);
    if (inner?.node.type !== 'ObjectExpression') break;
    object = { node: inner.node, scope: inner.scope };
  }
  throw new CannotEdit(`${option} is not part of a plain object in next.config`);
}

export function setOption(text: string, option: string, value: Scalar | { expression: string }): string {
  const written = typeof value === 'object' ? value.expression : literal(value, text);
  return withOption(text, option, written, ({ node }) => {
    if (!node.type.endsWith('Literal')) throw new CannotEdit(`next.config works out ${option} as it runs`);
    return replaced(text, startOf(node), endOf(node), written);
  });
}

export function addToOption(text: string, option: string, item: string): string {
  const written = literal(item, text);
  return withOption(text, option, `[${written}]`, (member) => {
    const list = resolved(member)?.node;
    if (list?.type !== 'ArrayExpression') throw new CannotEdit(`${option} is not a plain list in next.config`);
    return withMember(text, list, written);
  });
}

/** True also where that cannot be ruled out. */
export function mayHaveOption(text: string, key: string): boolean {
  try {
    return memberOf(configObjectOf(text), key) !== null;
  } catch {
    return true;
  }
}
