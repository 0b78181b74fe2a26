// The lines of a style sheet, and of those that it imports, that tell Tailwind 4 where to look for class names.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { withSlashes } from './frames.ts';
import { unlessItFails } from './patches.ts';
import type { TailwindSource, TailwindStyleSheet } from './words.ts';

/** Comments and other strings are matched only to pass over them: a pattern in quotes can look like a comment. */
const AT_RULE = /\/\*[\s\S]*?\*\/|"[^"\n]*"|'[^'\n]*'|@(import|source|tailwind)\s+((?:"[^"\n]*"|'[^'\n]*'|[^;"'{])*)/g;
const IMPORTS_UTILITIES = /^(utilities\b|(url\()?["']tailwindcss(\/(index|utilities)(\.css)?)?["'])/;
const WILDCARD = /[*?{[]/;

export type SourceLines = Pick<TailwindStyleSheet, 'importedAt' | 'importSource' | 'sources'>;

const patternOf = ({ file, argument }: Pick<TailwindSource, 'file' | 'argument'>): string =>
  withSlashes(resolve(dirname(file), argument));

function sourceAt(file: string, line: number, argument: string, negated = false): TailwindSource {
  const [fixedStart, ...rest] = argument.split(WILDCARD);
  const folder = resolve(dirname(file), rest.length > 0 ? fixedStart.replace(/[^/]*$/, '') : argument);
  return { file, line, argument, negated, folder, scanned: null };
}

/** Returns a test for the files, with forward slashes, that a line covers. */
export function coveredBy(source: TailwindSource): (file: string) => boolean {
  if (source.folder === null) return () => false;
  const folder = withSlashes(source.folder);
  const wildcards = patternOf(source)
    .slice(folder.length)
    .replace(/[.+^$()|\\]/g, '\\$&')
    .replace(/\{([^{}]*)\}/g, (_, choices: string) => `(${choices.replaceAll(',', '|')})`)
    .replace(/\*\*\/|\*|\?/g, (wildcard) => (wildcard === '**/' ? '(.*/)?' : wildcard === '*' ? '[^/]*' : '[^/]'));
  const rest = unlessItFails(() => new RegExp(`^${wildcards}(/|$)`));
  return (file) => file.startsWith(folder) && Boolean(rest?.test(file.slice(folder.length)));
}

function importedSheet(importer: string, request: string): string | undefined {
  const nearby = resolve(dirname(importer), request.endsWith('.css') ? request : `${request}.css`);
  const file = existsSync(nearby) ? nearby : unlessItFails(() => createRequire(importer).resolve(request));
  return file?.endsWith('.css') ? file : undefined;
}

export function sourceLinesOf(entry: string): SourceLines {
  const lines: SourceLines = { importedAt: null, importSource: null, sources: [] };
  const sheets = new Set([entry]);
  for (const file of sheets) {
    const text = unlessItFails(() => readFileSync(file, 'utf8')) ?? '';
    for (const { 1: rule, 2: parameters, index } of text.matchAll(AT_RULE)) {
      if (!rule) continue;
      const line = text.slice(0, index).split('\n').length;
      // `@source inline(...)` lists class names, not files, so it does not match.
      const [, not, , path] = /^(not\s+|url\()?(["'])(.*?)\2/.exec(parameters) ?? [];
      if (rule === 'source') {
        if (path) lines.sources.push(sourceAt(file, line, path, Boolean(not)));
      } else if (IMPORTS_UTILITIES.test(parameters)) {
        lines.importedAt = { file, line };
        const [given, , base] = /\bsource\(\s*(?:none|(["'])(.*?)\1)/.exec(parameters) ?? [];
        if (base !== undefined) lines.importSource = sourceAt(file, line, base);
        else if (given) lines.importSource = { ...sourceAt(file, line, 'none'), folder: null };
      } else if (path) {
        const imported = importedSheet(file, path);
        if (imported) sheets.add(imported);
      }
    }
  }
  return lines;
}
