// A page as a visitor meets it: its elements, its text and the styles that can apply to it. What differs between two
// builds that look the same is left out: scripts, the names of bundles, and generated ids.
import { HtmlParser, parseCss } from '../libraries.ts';

export interface Page {
  /** One for each element and each text, in order. */
  content: string[];
  /** By element, its class names. */
  classes: string[][];
  /** One for each declaration that can apply. */
  styles: Set<string>;
  /** The class names that have any rule. */
  styledClasses: Set<string>;
}

export interface Declaration {
  /** With its selector and the at-rules around it. */
  text: string;
  /** Those that an element must have for it to apply. */
  classes: string[];
  variable: string | null;
}

const BUNDLED_FILE = /\/_next\/static\/[^\s"'),&]+|%2F_next%2Fstatic%2F[^\s"'),&]+/g;
/** React's `useId`, whose values follow the shape of Next.js's own components. */
const GENERATED_ID = /[:\u00ab_][Rr]_?[\da-zH]*[:\u00bb_]/g;
/** Next.js puts a hash of an icon or a share image after its address. */
const CONTENT_HASH =
  /\?[\w.~-]*[\da-f~_-]{8,}[\w.~-]*$|\?(icon|favicon|apple-icon|opengraph-image|twitter-image)\.[\w.~-]+$/;
const LINKS_TO_BUNDLES = /^(preload|modulepreload|prefetch|stylesheet)$/;

const withoutBuildNames = (text: string): string =>
  text.replace(BUNDLED_FILE, '(bundled)').replace(GENERATED_ID, '(id)').replace(CONTENT_HASH, '');

const classesIn = (selector: string): string[] =>
  Array.from(
    selector.replace(/:(not|has)\([^()]*\)/g, '').matchAll(/(?<!\\)\.((?:\\[\da-f]{1,6} ?|\\.|[\w\u00a0-\uffff-])+)/g),
    ([, name]) =>
      name.replace(
        /\\([\da-f]{1,6}) ?|\\(.)/g,
        (_, code, character) => character ?? String.fromCodePoint(Number.parseInt(code, 16)),
      ),
  );

export function declarationsOf(css: string): Declaration[] {
  const found: Declaration[] = [];
  try {
    parseCss(css, { map: false }).walkRules((rule) => {
      const around = rule.parent && 'params' in rule.parent ? `${rule.parent.params} ` : '';
      for (const selector of rule.selectors) {
        const classes = classesIn(selector);
        rule.walkDecls(({ prop, value }) => {
          const text = `${around}${selector} { ${prop}: ${withoutBuildNames(value.replace(/url\([^)]*\)/g, 'url()'))} }`;
          found.push({ text, classes, variable: prop.startsWith('--') ? prop : null });
        });
      }
    });
  } catch {
    return [{ text: css, classes: [], variable: null }];
  }
  return found;
}

/** `styleSheetAt` gives the declarations of a linked style sheet. */
export function pageOf(html: string, styleSheetAt: (address: string) => Declaration[]): Page {
  const content: string[] = [];
  const classes: string[][] = [];
  const sheets: Declaration[][] = [];
  let within: 'script' | 'style' | null = null;
  let text = '';
  const endText = () => {
    if (within === 'style') sheets.push(declarationsOf(text));
    else if (within === null && text.trim()) content.push(text.trim());
    text = '';
  };
  const parser = new HtmlParser({
    onopentag(name, { class: className = '', nonce, ...attributes }) {
      endText();
      if (name === 'link' && attributes.rel === 'stylesheet') sheets.push(styleSheetAt(attributes.href ?? ''));
      // Structured data is content, though it stands in a script.
      if (name === 'style' || (name === 'script' && !attributes.type?.includes('ld+json'))) within = name;
      if (within || name === 'noscript' || (name === 'link' && LINKS_TO_BUNDLES.test(attributes.rel ?? ''))) return;
      const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${withoutBuildNames(value)}"`);
      content.push(`<${name}${written.join('')}>`);
      classes.push(className.split(/\s+/).filter(Boolean));
    },
    ontext(piece) {
      text += piece;
    },
    onclosetag() {
      endText();
      within = null;
    },
  });
  parser.end(html);
  endText();

  const used = new Set(classes.flat());
  const applying = sheets.flat().filter((declaration) => declaration.classes.every((name) => used.has(name)));
  const mentions = [...applying.map((declaration) => declaration.text), ...content].join().match(/(?<=var\()--[\w-]+/g);
  const usedVariables = new Set(mentions);
  return {
    content,
    classes,
    styles: new Set(
      applying.flatMap(({ text, variable }) => (variable === null || usedVariables.has(variable) ? text : [])),
    ),
    styledClasses: new Set(applying.flatMap((declaration) => declaration.classes)),
  };
}
