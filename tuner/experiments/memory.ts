// Options that trade time for memory. No cause points to them, so each that fits the app is tried.
import {
  fewerPagesAtOnce,
  fewerWorkers,
  largerHeapMebibytes,
  leanerWebpack,
  webpackInWorker,
} from '../../diagnosis/index.ts';
import { PROCESS_ROLE, type Remedy } from '../../trace-store/index.ts';
import { withBuildScript } from '../edits/steps.ts';
import { type Experiment, experimentOf, type Proposer } from './experiment.ts';

/** It saves nothing, so it is the last resort for a build that dies. */
const largerHeap: Proposer = ({ build, command }) => {
  const death = build.deaths.findLast(({ cause }) => cause === 'heap limit');
  const size = death?.limit && largerHeapMebibytes(build, death.limit.bytes);
  const isWithheld = death?.role === PROCESS_ROLE.staticWorker && !build.settings.config?.workerThreads;
  if (build.outcome !== 'died' || !size || isWithheld) return [];
  const flag = `--max-old-space-size=${size}`;
  const known = /--max[-_]old[-_]space[-_]size=\d+/;
  const edit = (script: string) =>
    known.test(script)
      ? script.replace(known, flag)
      : script.replace(/\bnext\s+build\b/, `NODE_OPTIONS="$NODE_OPTIONS ${flag}" $&`);
  const experiment: Experiment = {
    name: `larger-heap ${size}`,
    advice: `Raise Node's heap limit with NODE_OPTIONS=${flag}.`,
    promise: 0,
    givesUp: null,
    onlyIf: 'every machine that builds the app has that much memory, and a Unix shell',
    edit: (app) => withBuildScript(app, command, edit),
  };
  return [experiment];
};

export const memory: Proposer = (evidence) => {
  const { aim, build } = evidence;
  if (aim !== 'memory') return [];
  const { residentBytes = 1, processes = [] } = build.peak ?? {};
  const inWorkers =
    processes.reduce((sum, one) => sum + (one.role === PROCESS_ROLE.staticWorker ? one.residentBytes : 0), 0) /
    residentBytes;
  const options: [Remedy | null, number][] = [
    [webpackInWorker(build), (1 - inWorkers) / 3],
    [leanerWebpack(build), (1 - inWorkers) / 4],
    [fewerWorkers(build), inWorkers / 2],
    [fewerPagesAtOnce(build), inWorkers / 4],
  ];
  const fitting = options.flatMap(([remedy, promise]) =>
    remedy && promise > 0 ? { ...experimentOf(remedy, promise), givesUp: null } : [],
  );
  return [...fitting, ...largerHeap(evidence)];
};
