// Writing source maps. That grows with all the code, so its cost lies within that of the modules.
import { FITTED } from '../fitted.ts';
import type { Build } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import { noDevtool, noOptionalSourceMaps, noTurbopackSourceMaps, sourceMapOptions } from '../remedies/source-maps.ts';
import { listed } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

const OF_TURBOPACK = 'This is the time of writing them; they also slow minifying, and take memory.';
const OF_WEBPACK = 'They take time to write, to carry through minifying and to cache, and they take memory.';

function whoAsks(build: Build): string {
  const options = sourceMapOptions(build);
  if (options.length > 0) return `next.config turns them on, with ${listed(options)}.`;
  return build.bundler === 'turbopack'
    ? 'Turbopack writes them for the server by default.'
    : "Webpack's devtool is set, by next.config or by a plugin there.";
}

export const sourceMaps: Rule = {
  kind: 'source-maps',
  needs: ['modules'],
  find(build) {
    const { bundler, shared, isDev, range, settings } = build;
    if (isDev || !shared.sourceMapsUs) return [];
    const isByDefault = bundler === 'turbopack' && sourceMapOptions(build).length === 0;
    return [
      {
        culprit: 'source maps',
        basis: 'apportioned',
        slowsAllByUs: shared.sourceMapsUs,
        leastUs: isByDefault ? FITTED.defaultSourceMapsOfBuild * lengthUs(range) : 0,
        describe: () => ({
          edit: settings.config?.file ?? null,
          summary: `${whoAsks(build)} ${bundler === 'turbopack' ? OF_TURBOPACK : OF_WEBPACK}`,
          remedies: [noOptionalSourceMaps(build), noTurbopackSourceMaps(build), noDevtool(build)],
        }),
      },
    ];
  },
};
