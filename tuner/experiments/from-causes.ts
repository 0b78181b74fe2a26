// Each remedy of the answer that a program can carry out.
import { isExact } from '../../diagnosis/index.ts';
import type { Remedy } from '../../trace-store/index.ts';
import { type App, packageJsonOf } from '../edits/steps.ts';
import { experimentOf, type Proposer } from './experiment.ts';

/** These cost only time, which a trial measures. */
const COSTING_ONLY_TIME = ['webpack-memory-optimizations', 'fewer-workers', 'fewer-pages-at-once'];
const READERS_OF_BABEL_CONFIG = /jest|storybook|^@babel\/(cli|node|register|eslint-parser)$/;

function lossOf({ name, givesUp }: Remedy, app: App): string | null {
  if (COSTING_ONLY_TIME.includes(name)) return null;
  if (name !== 'remove-babel-config' || givesUp) return givesUp;
  const { dependencies, devDependencies } = packageJsonOf(app);
  const reader = Object.keys({ ...Object(dependencies), ...Object(devDependencies) }).find((one) =>
    READERS_OF_BABEL_CONFIG.test(one),
  );
  return reader ? `${reader} may need that file` : null;
}

export const fromCauses: Proposer = ({ explanation, rebuild, app }) => {
  // What the cache spares a rebuild is not worth trying for that aim.
  const { causes, wallUs } = rebuild ?? explanation;
  return causes.flatMap(({ remedies, culprit, wallUs: costUs, kind }) =>
    remedies.filter(isExact).map((remedy) => {
      const name = kind === 'package' || kind === 'type-check' ? `${remedy.name} ${culprit}` : remedy.name;
      return { ...experimentOf(remedy, costUs / wallUs, name), givesUp: lossOf(remedy, app) };
    }),
  );
};
