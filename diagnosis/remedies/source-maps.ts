// Ways to write fewer source maps.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/build.ts';
import { ifNextAtLeast, remedy } from './remedy.ts';

const LOSS = 'errors in production point to minified code, in your error tracker too';

/** Those that the config has turned on. */
export function sourceMapOptions({ settings: { sourceMaps } }: Build): string[] {
  const isOn = {
    productionBrowserSourceMaps: sourceMaps?.browser,
    'experimental.serverSourceMaps': sourceMaps?.server,
    'experimental.turbopackSourceMaps': sourceMaps?.turbopack,
  };
  return Object.entries(isOn).flatMap(([option, on]) => (on ? option : []));
}

export function noOptionalSourceMaps(build: Build): Remedy | null {
  const steps = sourceMapOptions(build).map((option) => ({ kind: 'set option', option, value: false }) as const);
  return remedy({ name: 'no-optional-source-maps', applies: [steps.length > 0], steps, givesUp: LOSS });
}

/** It overrides the other two options, and also ends the server's maps, which Turbopack writes by default. */
export const noTurbopackSourceMaps = (build: Build): Remedy | null =>
  remedy({
    name: 'no-turbopack-source-maps',
    applies: [
      build.bundler === 'turbopack',
      !build.settings.sourceMaps?.server && (build.settings.sourceMaps?.turbopack ?? null) === null,
      ifNextAtLeast(build, 15, 3),
    ],
    steps: [{ kind: 'set option', option: 'experimental.turbopackSourceMaps', value: false }],
    givesUp: 'errors in the build, on the server and under next dev then point to compiled code',
  });

export const noDevtool = (build: Build): Remedy | null =>
  remedy({
    name: 'no-devtool',
    applies: [build.bundler === 'webpack', sourceMapOptions(build).length === 0],
    steps: [
      {
        kind: 'by hand',
        file: build.settings.config?.file ?? null,
        how: 'set config.devtool, or turn on the plugin that sets it, only for the builds that you release',
      },
    ],
    givesUp: `for the other builds, ${LOSS}`,
  });
