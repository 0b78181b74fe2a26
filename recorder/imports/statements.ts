// Finds the imports and exports in a file's text. The lexers made for this stop at JSX or pass over `require`, and a
// parser takes as long as the build. An import that is seen by mistake counts only if it leads to a real file.

export interface Import {
  specifier: string;
  /** From 1. */
  line: number;
  /** The exports that it takes. `namespace` is an `import *` that is used as a whole, and `all` any other way to get all. */
  names: string[] | 'namespace' | 'all';
  isRequire?: boolean;
}

export interface Statements {
  /** What the file's own code needs. */
  imports: Import[];
  /** By exported name: what it only passes on. */
  passedOn: Map<string, Import>;
  /** Each `export * from`. */
  stars: Import[];
  /** The exports that it declares itself. A type is gone before bundling. */
  declared: Map<string, 'value' | 'type'>;
}

const NAME = String.raw`[\w$]+`;
const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
/** A quote in JSX text opens no string, so a string ends with its line and never follows a letter. */
const TEXT = String.raw`(?<![\w$])(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")|\x60(?:[^\x60\\]|\\[^])*\x60`;
const LIST = String.raw`\{[^{}]*\}`;
const ALL_AS = String.raw`\*\s*as\s+${NAME}`;
const specifier = (group: string) => String.raw`['"\x60](?<${group}>[^'"\x60\n]+)['"\x60]`;
const FORMS = [
  String.raw`import\b\s*(?:(?<isType>type\b\s*)??(?<clause>(?:${NAME}\s*,\s*)?(?:${LIST}|${ALL_AS})|${NAME})\s*from\s*)?${specifier('imported')}`,
  String.raw`(?<call>import|require)\s*\(\s*(?:/\*[^*]*\*/\s*)*${specifier('called')}\s*[,)]`,
  String.raw`export\b\s*(?<ofTypes>type\b\s*)?(?<list>${LIST}|${ALL_AS}|\*)(?:\s*from\s*${specifier('from')})?`,
  String.raw`export\s+(?:default\b|(?:(?:async|abstract|declare|const(?=\s+enum\b))\s+)*(?<keyword>\w+)\b[\s*]*(?<name>${NAME})?)`,
];
const STATEMENT = new RegExp(FORMS.join('|'), 'y');
const KEYWORD = new RegExp(String.raw`${COMMENT}|${TEXT}|(?<![\w$.])(import|export|require)\b`, 'g');
const COMMENTS = new RegExp(COMMENT, 'g');

/** `a, { b as c, type d }` gives `default` as `a`, `b` as `c`, and the type `d`. */
function bindingsIn(clause: string): { name: string; as: string; isType: boolean }[] {
  const [before, listed = ''] = clause.replace(COMMENTS, '').split(/[{}]/);
  const wordsIn = (text: string) =>
    text.split(',').flatMap((item) => (item.trim() ? [item.replace('*', '* ').trim().split(/\s+/)] : []));
  return [
    ...wordsIn(before).map((words) => (words[0] === '*' ? words : ['default', ...words])),
    ...wordsIn(listed),
  ].map((words) => {
    const isType = words[0] === 'type' && words.length % 2 === 0;
    return { name: words[Number(isType)], as: words[words.length - 1], isType };
  });
}

/** Bundlers take `all.name` as an import of that name, unless `all` is also used in some other way. */
function namesUsedOf(namespace: string, source: string): Import['names'] {
  const use = String.raw`(?<![\w$]|[^.]\.|\b(?:as|typeof)\s)(${namespace.replaceAll('$', '\\$')})(?![\w$])(?:\.(${NAME}))?`;
  const names = new Set<string>();
  for (const [, used, member] of source.matchAll(new RegExp(`${COMMENT}|${TEXT}|${use}`, 'g'))) {
    if (used && !member) return 'namespace';
    if (member) names.add(member);
  }
  // Its uses may all be inside template strings.
  return names.size > 0 ? [...names] : 'all';
}

export function statementsIn(source: string): Statements {
  const found: Statements = { imports: [], passedOn: new Map(), stars: [], declared: new Map() };
  /** By local name. */
  const bound = new Map<string, Import>();
  const withBindings: Import[] = [];
  const listed: ReturnType<typeof bindingsIn> = [];
  const declare = (name: string, isType: boolean) => {
    if (found.declared.get(name) !== 'value') found.declared.set(name, isType ? 'type' : 'value');
  };
  let [line, lineEnd] = [1, source.indexOf('\n')];

  for (const { 1: isKeyword, index } of source.matchAll(KEYWORD)) {
    STATEMENT.lastIndex = index;
    const groups = isKeyword && STATEMENT.exec(source)?.groups;
    if (!groups) continue;
    for (; lineEnd >= 0 && lineEnd < index; lineEnd = source.indexOf('\n', lineEnd + 1)) line++;
    const { isType, clause, imported, call, called, ofTypes, list, from, keyword, name } = groups;
    const importOf = (specifier: string, name: string): Import => ({
      specifier,
      line,
      names: name === '*' ? 'all' : [name],
    });
    if (called) found.imports.push({ ...importOf(called, '*'), isRequire: call === 'require' });
    else if (imported && !clause) found.imports.push({ specifier: imported, line, names: [] });
    else if (imported) {
      const values = isType ? [] : bindingsIn(clause).filter((binding) => !binding.isType);
      for (const binding of values) bound.set(binding.as, importOf(imported, binding.name));
      const namespace = values.find((binding) => binding.name === '*');
      const names = namespace ? namesUsedOf(namespace.as, source) : values.map((binding) => binding.name);
      if (values.length > 0) withBindings.push({ specifier: imported, line, names });
    } else if (list === '*') {
      if (from && !ofTypes) found.stars.push(importOf(from, '*'));
    } else if (list) {
      for (const binding of bindingsIn(list)) {
        if (ofTypes || binding.isType) declare(binding.as, true);
        else if (from) found.passedOn.set(binding.as, importOf(from, binding.name));
        else listed.push(binding);
      }
    } else declare(keyword ? (name ?? '') : 'default', keyword === 'type' || keyword === 'interface');
  }

  // A file that exports nothing but what it imported has no code of its own that could need those imports.
  const onlyPassesOn =
    listed.length > 0 && listed.every(({ name }) => bound.has(name)) && ![...found.declared.values()].includes('value');
  for (const { name, as } of listed) {
    if (onlyPassesOn) found.passedOn.set(as, bound.get(name) as Import);
    else declare(as, false);
  }
  return onlyPassesOn ? found : { ...found, imports: [...withBindings, ...found.imports] };
}
