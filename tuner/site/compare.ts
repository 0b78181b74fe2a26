// Whether a change to the build left the site as it was.
import type { Page } from './page.ts';
import type { Site } from './site.ts';

type Result = Pick<Site, 'routes' | 'pages'>;

export interface SiteComparison {
  /** The first difference, as part of a sentence. Null if there is none. */
  difference: string | null;
  /** Pages that differ too much between two builds of one source to be compared. */
  unsteadyPages: number;
}

const QUOTED_CHARACTERS = 60;

/** Quotes both from a little before the first character in which they differ. */
function change(before = '', after = ''): string {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const from = Math.max(0, same - QUOTED_CHARACTERS / 3);
  const quoted = (text: string) => (text ? `"${text.slice(from, from + QUOTED_CHARACTERS)}"` : 'nothing');
  return `${quoted(before)} became ${quoted(after)}`;
}

/** A line on which the baselines disagree, such as one with the time of day, may be anything. */
function changedLine([first, ...others]: string[][], lines: string[]): string | null {
  const isSteady = (index: number) => others.every((other) => other[index] === first[index]);
  for (let index = 0; index < Math.max(first.length, lines.length); index++) {
    if (first[index] !== lines[index] && isSteady(index)) return change(first[index], lines[index]);
  }
  return null;
}

function changedStyle(baselines: Page[], { styles }: Page): string | null {
  const lost = [...baselines[0].styles].find(
    (style) => !styles.has(style) && baselines.every((page) => page.styles.has(style)),
  );
  const gained = [...styles].find((style) => baselines.every((page) => !page.styles.has(style)));
  return lost || gained ? `the style ${change(lost, gained)}` : null;
}

/** Another bundler gives other names to the classes of CSS modules, so only their number can be compared. */
const classLines = ({ classes, styledClasses }: Page, comparesStyles: boolean): string[] =>
  classes.map((names) =>
    comparesStyles
      ? `class=${names.join(' ')}`
      : `an element with ${names.length} classes, ${names.filter((name) => styledClasses.has(name)).length} of them styled`,
  );

function changeOfPage(baselines: Page[], page: Page, comparesStyles: boolean): string | null {
  return (
    changedLine(
      baselines.map(({ content }) => content),
      page.content,
    ) ??
    changedLine(
      baselines.map((baseline) => classLines(baseline, comparesStyles)),
      classLines(page, comparesStyles),
    ) ??
    (comparesStyles ? changedStyle(baselines, page) : null)
  );
}

/** `baselines` are two or more builds without the change, which show what differs in any case. */
export function compareSites(baselines: Result[], changed: Result, comparesStyles: boolean): SiteComparison {
  let unsteadyPages = 0;
  const found = (difference: string | null) => ({ difference, unsteadyPages });
  const lost = [...baselines[0].routes].find(
    (route) => !changed.routes.has(route) && baselines.every(({ routes }) => routes.has(route)),
  );
  if (lost) return found(`${lost} is no longer built`);
  const gained = [...changed.routes].find((route) => baselines.every(({ routes }) => !routes.has(route)));
  if (gained) return found(`${gained} is new`);

  for (const [path, first] of baselines[0].pages) {
    const before = baselines.flatMap(({ pages }) => pages.get(path) ?? []);
    const after = changed.pages.get(path);
    if (before.length < baselines.length || before.some(({ content }) => content.length !== first.content.length))
      unsteadyPages++;
    else if (!after) return found(`${path} is no longer there`);
    else {
      const difference = changeOfPage(before, after, comparesStyles);
      if (difference) return found(`in ${path}, ${difference}`);
    }
  }
  return found(null);
}
