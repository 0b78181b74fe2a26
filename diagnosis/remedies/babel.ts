// Next.js runs Babel only if the app has a Babel config, or for the React Compiler.
import type { Remedy } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/build.ts';
import { listed } from '../words/amounts.ts';
import { type Applies, ifConfig, ifNextAtLeast, remedy } from './remedy.ts';

/** The file that turned Babel on. */
export const fileThatStartsBabel = ({ settings: { babel, config } }: Build): string | null =>
  babel?.file ?? (config?.reactCompiler ? config.file : null);

export function removeBabelConfig({ settings: { babel } }: Build): Remedy | null {
  const name = 'remove-babel-config';
  const unknownLoss =
    'its plugins no longer run, and Next.js has replacements for only some, under "compiler" in next.config';
  if (!babel) {
    const steps = [{ kind: 'by hand', file: null, how: 'delete it' } as const];
    return remedy({
      name,
      applies: ['the app has a Babel config whose plugins it does not need'],
      steps,
      givesUp: unknownLoss,
    });
  }
  if (!babel.file) return null;
  const steps = [{ kind: 'remove file', file: babel.file } as const];
  if (!babel.plugins || !babel.presets) {
    return remedy({ name, applies: ['the app needs none of its plugins'], steps, givesUp: unknownLoss });
  }
  const dropped = [...babel.presets.filter((preset) => preset !== 'next/babel'), ...babel.plugins];
  if (dropped.length === 0) return remedy({ name, steps, applies: ['no other tool, such as Jest, reads it'] });
  const givesUp = `${listed(dropped)} will no longer run`;
  return remedy({ name, applies: ['the app needs none of its plugins'], steps, givesUp });
}

const ifCompiler = (
  build: Build,
  test: (compiler: { compilationMode: string; rustPort: boolean }) => boolean,
): Applies =>
  ifConfig(build, ({ reactCompiler }) => reactCompiler && test(reactCompiler), 'Babel runs for the React Compiler');

export const rustReactCompiler = (build: Build): Remedy | null =>
  remedy({
    name: 'rust-react-compiler',
    applies: [
      build.bundler === 'turbopack',
      ifCompiler(build, ({ rustPort }) => !rustPort),
      ifNextAtLeast(build, 16, 3),
    ],
    steps: [{ kind: 'set option', option: 'experimental.turbopackRustReactCompiler', value: true }],
    givesUp: 'that version of the React Compiler is still experimental',
  });

export function compileOnlyAnnotated(build: Build): Remedy | null {
  const option = `${ifNextAtLeast(build, 16) === false ? 'experimental.' : ''}reactCompiler.compilationMode`;
  return remedy({
    name: 'react-compiler-annotation',
    applies: [
      ifNextAtLeast(build, 15) !== false,
      ifCompiler(build, ({ compilationMode, rustPort }) => compilationMode !== 'annotation' && !rustPort),
    ],
    steps: [{ kind: 'set option', option, value: 'annotation' }],
    givesUp: 'this turns the React Compiler off for every component that does not say "use memo"',
  });
}
