// The edit that stands for a developer's own, before a rebuild.

/**
 * Adds a statement that does nothing. A comment would not do, since a bundler may see that the code is the same.
 * Many builds also lint, so it follows the file's style and turns ESLint off for itself.
 */
export function withIdleStatement(text: string, number: number): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const semicolon = /;\r?$/m.test(text) ? ';' : '';
  return [text.trimEnd(), '/* eslint-disable */', `void ${number}${semicolon}`, ''].join(newline);
}
