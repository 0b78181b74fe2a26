// A layout that hands much data to a client component. Next.js then writes that data into every page below the layout.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { formatBytes } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { isInFolder } from '../model/paths.ts';
import { ownSourcesOf, pageFileOf } from '../model/routes.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

const LAYOUT_FILE = /^((?:src\/)?(?:app(?:\/.+)?(?=\/layout\.)|pages(?=\/_app\.)))\/\w+\.\w+$/;

export const layout: Rule = {
  kind: 'layout',
  needs: ['node', 'modules'],
  find(build, costs) {
    const pages = [...costs.routes].flatMap(([route, { work }]) => {
      const [file, bytes] = [pageFileOf(build, route, work), build.settings.routes[route]?.dataBytes];
      return file && bytes ? { route, work, file, bytes } : [];
    });
    // What even the smallest page below a layout has is the layout's, or that of one above it.
    const heavy = [...ownSourcesOf(build).keys()].flatMap((file) => {
      const folder = LAYOUT_FILE.exec(file)?.[1];
      const below = folder ? pages.filter((page) => isInFolder(page.file, folder)) : [];
      const bytes = Math.min(...below.map((page) => page.bytes));
      return below.length >= FITTED.layoutData.leastRoutes && bytes >= FITTED.layoutData.leastBytes
        ? { file, below, bytes }
        : [];
    });
    const outermostFirst = heavy.sort((a, b) => a.file.length - b.file.length);
    const byLayout = groupedBy(pages, (page) => outermostFirst.find(({ below }) => below.includes(page)));
    return [...byLayout].flatMap(([found, below]) => {
      if (!found) return [];
      const { file, bytes } = found;
      // A page with far more than the layout's data is slow by itself.
      const work = below
        .filter((page) => page.bytes < 2 * bytes)
        .flatMap((page) => page.work.filter(({ kind }) => kind === 'prerender'));
      const describe = () => ({
        edit: file,
        routes: below.map(({ route }) => route).sort(),
        summary: `Each of the ${counted(below.length, 'route')} below it has at least ${formatBytes(bytes)} of data written into its pages, which visitors download too. That is what a layout renders, or hands to client components as props.`,
        remedies: [
          byHand(
            'less-layout-data',
            file,
            'pass client components only the part of the data that they use, or let the browser fetch it once, from a file',
          ),
        ],
      });
      return { culprit: file, basis: 'apportioned', work, describe };
    });
  },
};
