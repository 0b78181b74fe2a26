// Finds the object that a next.config exports, through the variables, functions and plugins around it.
import type { Node, ObjectExpression, Statement } from '@babel/types';
import { parseScript } from '../libraries.ts';
import { CannotEdit } from './variant.ts';

/** The statements in which a name is looked up, the innermost first. */
export type Scope = Statement[][];

export interface Found<Value extends Node = Node> {
  node: Value;
  scope: Scope;
}

/** Deeper than any config that a person writes. It ends the search when variables refer to each other. */
const MOST_STEPS = 30;

function declared(name: string, scope: Scope): Found | null {
  for (const [depth, statements] of scope.entries()) {
    for (const statement of statements) {
      const inner = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
      const node =
        inner?.type === 'VariableDeclaration'
          ? inner.declarations.find(({ id }) => id.type === 'Identifier' && id.name === name)?.init
          : inner?.type === 'FunctionDeclaration' && inner.id?.name === name && inner;
      if (node) return { node, scope: scope.slice(depth) };
    }
  }
  return null;
}

/** Follows names, and strips what TypeScript adds. Null for a name that comes from elsewhere. */
export function resolved({ node, scope }: Found, steps = MOST_STEPS): Found | null {
  if (steps === 0) return null;
  switch (node.type) {
    case 'Identifier': {
      const found = declared(node.name, scope);
      return found && resolved(found, steps - 1);
    }
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return resolved({ node: node.expression, scope }, steps - 1);
    case 'AwaitExpression':
      return resolved({ node: node.argument, scope }, steps - 1);
    default:
      return { node, scope };
  }
}

function returnsOf(statement: Statement | null | undefined): Node[] {
  if (statement?.type === 'ReturnStatement') return statement.argument ? [statement.argument] : [];
  if (statement?.type === 'BlockStatement') return statement.body.flatMap(returnsOf);
  return statement?.type === 'IfStatement' ? [statement.consequent, statement.alternate].flatMap(returnsOf) : [];
}

function configIn(start: Found, steps = MOST_STEPS): Found<ObjectExpression> | null {
  const value = steps > 0 && resolved(start);
  if (!value) return null;
  const { node, scope } = value;
  const inEach = (nodes: Node[], inner = scope) => nodes.map((one) => configIn({ node: one, scope: inner }, steps - 1));
  const ifAllAgree = ([first, ...others]: ReturnType<typeof inEach>) =>
    first && others.every((other) => other?.node === first.node) ? first : null;
  switch (node.type) {
    case 'ObjectExpression':
      return { node, scope };
    case 'ConditionalExpression':
      return ifAllAgree(inEach([node.consequent, node.alternate]));
    case 'CallExpression': {
      // A plugin takes the config first and its own options after it. `reduce` and `withPlugins` take the config second.
      const [first, second] = node.arguments;
      const kind = first && resolved({ node: first, scope })?.node.type;
      const isSecond =
        second && (kind === 'ArrayExpression' || kind === 'ArrowFunctionExpression' || kind === 'FunctionExpression');
      const config = isSecond ? second : first;
      return config ? inEach([config])[0] : null;
    }
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return node.body.type === 'BlockStatement'
        ? ifAllAgree(inEach(returnsOf(node.body), [node.body.body, ...scope]))
        : inEach([node.body])[0];
    default:
      return null;
  }
}

function exportOf(statement: Statement, text: string): Node[] {
  if (statement.type === 'ExportDefaultDeclaration') return [statement.declaration];
  if (statement.type === 'TSExportAssignment') return [statement.expression];
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') return [];
  const { left, right } = statement.expression;
  return text.slice(left.start ?? 0, left.end ?? 0) === 'module.exports' ? [right] : [];
}

export function configObjectOf(text: string): Found<ObjectExpression> {
  let statements: Statement[];
  try {
    statements = parseScript(text, {
      sourceType: 'unambiguous',
      plugins: ['typescript'],
      allowAwaitOutsideFunction: true,
    }).program.body;
  } catch (error) {
    throw new CannotEdit(`next.config cannot be parsed: ${(error as Error).message}`);
  }
  // A config may export its object first, and then export it again wrapped in a plugin.
  const [exported] = statements.flatMap((statement) => exportOf(statement, text));
  const config = exported && configIn({ node: exported, scope: [statements] });
  if (!config) throw new CannotEdit('next.config does not export one plain object');
  return config;
}
