// Ways to spend less time in Sass and other loaders.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import { type Build, isNextAtLeast } from '../model/build.ts';
import { ifNextAtLeast, remedy } from './remedy.ts';

export function embeddedSass(build: Build): Remedy | null {
  const { sassCompiler, config } = build.settings;
  const inUse = sassCompiler ?? config?.sassImplementation;
  return remedy({
    name: 'sass-embedded',
    applies: [ifNextAtLeast(build, 15), inUse ? inUse !== 'sass-embedded' : 'the app does not use it yet'],
    steps: [
      { kind: 'by hand', file: null, how: 'install sass-embedded, a faster Sass compiler' },
      { kind: 'set option', option: 'sassOptions.implementation', value: 'sass-embedded' },
    ],
  });
}

/** A plugin such as `withMDX` adds its loader itself, and then there is no rule to narrow. */
export function narrowerRule(build: Build, loader: string): Remedy | null {
  const turbopackOption = isNextAtLeast(build, 15, 3) === false ? 'experimental.turbo.rules' : 'turbopack.rules';
  const option = build.bundler === 'turbopack' ? turbopackOption : 'webpack';
  const how = `narrow its rule under ${option} in next.config to the files that need it`;
  return remedy({
    name: 'narrower-loader-rule',
    applies: [build.settings.loaders[loader]?.namedInConfig ?? 'your own next.config has a rule for it'],
    steps: [{ kind: 'by hand', file: null, how }],
  });
}
