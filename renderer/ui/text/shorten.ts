// Shortens a label to fit its box. It keeps the end of a module's path, which tells modules apart.

const ELLIPSIS = '…';
const FEWEST_CHARACTERS = 3;
/** No box is wide enough for more, and a title may be megabytes long. */
const LONGEST = 600;
/** Words, a path with at least one folder, and what follows it, a query included. */
const WITH_PATH = /^((?:[^\s/]+ )*)([^\s/?]*\/[^\s?]*[^\s/?])(.*)$/s;
/** `turbo_tasks::resolve_call ` before a function's name, and the trait in `<Type as Trait>::method`. */
const QUALIFIER = /^\w+::\w+ (?=\*)/;
const TRAIT = /<(\w+) as \w+>/;
const LONG_NAME = 24;
const LONGEST_END = 14;
/** From a separator or a capital on, or else the last few letters. */
const LAST_WORDS = /[\s/\\_.:A-Z-].{3,}$|[\p{L}\d]{0,8}.$/u;
const LAST_NUMBER = /[\s_#-]\d+$/;
/** As in `worker-main-client`, beside `worker-main-server`. */
const LAST_JOINED_WORD = /(?<=[-_]\w+)[-_]\w+$/;
const GENERIC_FILE_NAME = /^(index|page|route|layout|main|mod|package)\.\w+$/;

export interface TitleParts {
  /** What is done: `parse ecmascript `. */
  action: string;
  /** With a slash at the end of each. */
  folders: string[];
  /** With its folder where the name alone says little: `react/index.js`. */
  file: string;
  /** ` [app-rsc] (ecmascript)`. */
  suffix: string;
}

export function titleParts(title: string): TitleParts | null {
  const found = WITH_PATH.exec(title.slice(0, LONGEST));
  if (!found) return null;
  const folders = found[2].split(/(?<=\/)/);
  let file = folders.pop() as string;
  if (GENERIC_FILE_NAME.test(file) && folders.length > 1) file = folders.pop() + file;
  return { action: found[1], folders, file, suffix: title.length > LONGEST ? found[3] + ELLIPSIS : found[3] };
}

/** Ever shorter forms of a title with a path in it. */
function* shorterForms({ action, folders, file, suffix }: TitleParts): Generator<string> {
  const inPackage = folders.slice(Math.max(folders.lastIndexOf('node_modules/'), folders.indexOf('[project]/')) + 1);
  const path = inPackage.join('') + file;
  yield action + path + suffix;
  yield action + path + suffix.replace(' (ecmascript)', '');
  yield action + path;
  for (let skip = 1; skip <= inPackage.length; skip++)
    yield `${action}${ELLIPSIS}/${inPackage.slice(skip).join('')}${file}`;
  const verb = action.slice(0, action.indexOf(' ') + 1);
  if (verb) yield `${verb}${ELLIPSIS}/${file}`;
  yield file;
}

/**
 * Names in a list mostly differ at their ends: `worker 12`, `/shop/[id]/reviews`. So a cut keeps the number that a name
 * ends in, or the last words of a long one. Empty if the name has no such end.
 */
export function endOf(name: string): string {
  const last = name.slice(-LONGEST_END);
  const end = (name.length >= LONG_NAME ? LAST_WORDS : LAST_NUMBER).exec(last)?.[0] ?? '';
  return end.length < name.length ? end : '';
}

function cut(text: string, room: number, measure: (text: string) => number): string {
  const end = endOf(text) || (LAST_JOINED_WORD.exec(text)?.[0] ?? '');
  const beginning = end && cutEnd(text.slice(0, -end.length), room - measure(end), measure);
  return beginning ? beginning + end : cutEnd(text, room, measure);
}

function cutEnd(text: string, room: number, measure: (text: string) => number): string {
  let left = room - measure(ELLIPSIS);
  let kept = '';
  for (const character of text) {
    left -= measure(character);
    if (left < 0) break;
    kept += character;
  }
  // Part of a number would read as another number.
  return kept.length < FEWEST_CHARACTERS || /^[\d,]+$/.test(kept) ? '' : kept.trimEnd() + ELLIPSIS;
}

/** The most telling form of a title that is no wider than `room`; empty if nothing worth reading fits. */
export function shorten(whole: string, room: number, measure: (text: string) => number): string {
  const title = whole.length > LONGEST ? whole.slice(0, LONGEST - 1) + ELLIPSIS : whole;
  if (measure(title) <= room) return title;
  const parts = titleParts(title);
  if (!parts) {
    const plain = title.replace(QUALIFIER, '').replace(TRAIT, '$1');
    return measure(plain) <= room ? plain : cut(plain, room, measure);
  }
  for (const form of shorterForms(parts)) if (measure(form) <= room) return form;
  return cut(parts.file, room, measure);
}
