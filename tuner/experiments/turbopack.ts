// Turbopack in place of webpack.
import { isNextAtLeast, phaseUs } from '../../diagnosis/index.ts';
import { mayHaveOption } from '../edits/next-config.ts';
import { configPathOf, withBuildScript } from '../edits/steps.ts';
import type { Proposer } from './experiment.ts';

/** Turbopack commonly needs a third of webpack's time, and traces files as it goes. */
const USUAL_SAVING = 0.7;

export const turbopack: Proposer = ({ build, explanation, app, command }) => {
  if (build.bundler !== 'webpack' || !isNextAtLeast(build, 15, 5)) return [];
  const isDefault = isNextAtLeast(build, 16);
  const config = configPathOf(app);
  const hasWebpackConfig = config !== undefined && mayHaveOption(app.variant.read(config) ?? '', 'webpack');
  const loss = hasWebpackConfig ? 'the webpack() function of next.config no longer runs' : null;
  const edit = (script: string) =>
    isDefault ? script.replace(/\s+--webpack\b/, '') : script.replace(/\bnext\s+build\b/, '$& --turbopack');
  return [
    {
      name: 'turbopack',
      advice: `Build with Turbopack: ${isDefault ? 'take --webpack out of' : 'add --turbopack to'} the build command.`,
      promise: (USUAL_SAVING * (phaseUs(build, 'compile') + phaseUs(build, 'file tracing'))) / explanation.wallUs,
      givesUp: loss ?? (isDefault ? null : 'Turbopack builds are in beta in Next.js 15'),
      rewritesStyles: true,
      edit: (edited) => withBuildScript(edited, command, edit),
    },
  ];
};
