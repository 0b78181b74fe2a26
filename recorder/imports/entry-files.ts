// The files of an app that Next.js itself imports.
import { join } from 'node:path';
import { entriesOf } from '../system.ts';

const named = (stems: string) => new RegExp(String.raw`^(${stems})\.([cm]?[jt]sx?|mdx?)$`);

const BESIDE_ROUTERS = named('(middleware|proxy|instrumentation|instrumentation-client|mdx-components)(\\.\\w+)?');
const IN_PAGES = named('(?!.*\\.d\\.ts$).+');
const IN_APP = named(
  '(page|route|layout|template|loading|default|(global-)?(error|not-found)|forbidden|unauthorized|sitemap|robots|manifest|((apple-)?icon|(opengraph|twitter)-image)\\d?)(\\.page)?',
);

export function filesIn(folder: string, wanted: RegExp, isEntered: (name: string) => boolean): string[] {
  return (entriesOf(folder) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return wanted.test(entry.name) ? path : [];
    return isEntered(entry.name) && entry.name !== 'node_modules' ? filesIn(path, wanted, isEntered) : [];
  });
}

export const entryFilesOf = (app: string): string[] =>
  [app, join(app, 'src')]
    .flatMap((top) => [
      ...filesIn(top, BESIDE_ROUTERS, () => false),
      ...filesIn(join(top, 'pages'), IN_PAGES, () => true),
      ...filesIn(join(top, 'app'), IN_APP, (name) => !name.startsWith('_')),
    ])
    .sort();
