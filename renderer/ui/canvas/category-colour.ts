import { BUILD_CATEGORY } from '../../../trace-store/protocol/index.ts';
import { channelsOf } from './channels.ts';

/** In place of a hue, for what only frames other work. */
const GREY = -1;
const exactly = (...categories: string[]) => new RegExp(`^(${categories.join('|')})$`);

/** The main kinds of work in a build get hues that are far apart, and plain names; the first pattern that fits counts. */
const KNOWN_KINDS: [category: RegExp, hue: number, name: string][] = [
  [/^turbopack_core::resolve|^turbopack_resolve/, 195, 'Resolving'],
  [/^turbopack_ecmascript::parse/, 145, 'Parsing'],
  [/^turbopack_ecmascript::references/, 85, 'Analysing'],
  [/^turbopack_ecmascript::minify/, 25, 'Minifying'],
  [/^turbopack_ecmascript$/, 55, 'Generating code'],
  [/^turbopack_core::module_graph/, 295, 'Module graph'],
  [/^turbopack_core::chunk|^turbopack_(browser|nodejs)/, 350, 'Chunking'],
  [/^turbo_tasks_fs/, 120, 'Files'],
  [/^turbopack$/, 230, 'Module rules'],
  [/^next_(api|napi|swc)/, 262, 'Routes and project'],
  [/^next_core/, 322, 'Next.js core'],
  [/^turbo_tasks::function/, 245, 'Tasks'],
  [/^turbo_tasks::(native_function|resolve)/, 180, 'Task calls'],
  [/^turbo_tasks_backend/, 40, 'Task cache'],
  [exactly(BUILD_CATEGORY.process, BUILD_CATEGORY.phase), GREY, 'Processes and phases'],
  [exactly(BUILD_CATEGORY.configLoad, BUILD_CATEGORY.configScript), 70, 'next.config'],
  [exactly(BUILD_CATEGORY.loader), 8, 'Loaders'],
  [exactly(BUILD_CATEGORY.postcssPlugin), 335, 'PostCSS'],
  [exactly(BUILD_CATEGORY.typeCheck), 165, 'Type checking'],
  [exactly(BUILD_CATEGORY.pageData, BUILD_CATEGORY.staticParams), 212, 'Page data'],
  [exactly(BUILD_CATEGORY.prerender), 310, 'Prerendering'],
  [exactly(BUILD_CATEGORY.fetch), 102, 'Fetching'],
  [exactly(BUILD_CATEGORY.moduleLoad), 278, 'Loading code'],
  [exactly(BUILD_CATEGORY.call, BUILD_CATEGORY.liveHeap), 195, 'JavaScript functions'],
  [exactly(BUILD_CATEGORY.garbageCollection), 25, 'Garbage collection'],
];
/** For every other category. Yellow-greens are left out: dark, they turn to mud. */
const OTHER_HUES = [10, 30, 50, 70, 135, 155, 175, 195, 215, 235, 255, 275, 295, 315, 340];
const LIGHT = { lightness: 0.865, chroma: 0.07 };
const DARK = { lightness: 0.475, chroma: 0.075 };
const CACHE_SIZE = 4096;

function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return (value ^ (value >>> 15)) >>> 0;
}

/** These hold nearly every span of their format, so their spans are coloured by the first word of the title. */
const CATCH_ALL = /^$|^next(js)?$|^toplevel$|devtools\.timeline$/;

/** A title in brackets, such as "(garbage collector)", counts as one word. */
const FIRST_WORD = /^\([^)]*\)|^[^ ]*/;

export const colourKey = (category: string, title: string): string =>
  CATCH_ALL.test(category) ? (FIRST_WORD.exec(title) as string[])[0] : category;

const colours = new Map<string, { hue: number; name: string }>();

/** `name` is what a legend calls it. */
export function colourOf(category: string): { hue: number; name: string } {
  let colour = colours.get(category);
  if (!colour) {
    const known = KNOWN_KINDS.find(([pattern]) => pattern.test(category));
    colour = { hue: known?.[1] ?? OTHER_HUES[hash(category) % OTHER_HUES.length], name: known?.[2] ?? category };
    if (colours.size >= CACHE_SIZE) colours.clear();
    colours.set(category, colour);
  }
  return colour;
}

/** For a `.swatch`. It depends on the name alone, so a category looks the same in every view and every trace. */
export function swatchStyle(category: string): Record<string, string | number> {
  const { hue } = colourOf(category);
  return hue === GREY ? { background: 'var(--grey-swatch)' } : { '--hue': hue };
}

const fills = new Map<number, string>();

/** A canvas takes `rgb()` several times as fast as `oklch()`, so it converts each colour once. */
const toRgb = (colour: string): string => `rgb(${channelsOf(colour).slice(0, 3).join()})`;

/** Every hue has the same lightness, so that one text colour reads on them all. `vivid` is for a search's matches. */
export function categoryFill(category: string, dark: boolean, vivid = false): string {
  const { hue } = colourOf(category);
  const key = hue * 4 + Number(dark) * 2 + Number(vivid);
  const known = fills.get(key);
  if (known) return known;
  const { lightness, chroma } = dark ? DARK : LIGHT;
  const shift = vivid ? (dark ? 0.035 : -0.04) : 0;
  const colour = hue === GREY ? `${vivid ? 0.05 : 0.02} 255` : `${vivid ? chroma + 0.03 : chroma} ${hue}`;
  const fill = toRgb(`oklch(${lightness + shift} ${colour})`);
  fills.set(key, fill);
  return fill;
}
