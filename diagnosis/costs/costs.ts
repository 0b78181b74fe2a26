// Where each second of a build went: to a module, to a piece of work, to some code, or to what is left of a phase.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import type { PhaseName } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Module, Work } from '../model/build.ts';
import type { CodeUse } from '../model/code.ts';
import { coveredUs, lengthUs } from '../periods.ts';
import { pluginCosts, prerenderingCosts, totalUs } from './code-costs.ts';
import { moduleCosts } from './module-costs.ts';
import { type RouteTime, routeTimes, workCosts } from './work-costs.ts';

/** Some parts of a build. A phase stands for the time in it that no module or work has. */
export interface Parts {
  modules: Module[];
  work: Work[];
  code: CodeUse[];
  phases: PhaseName[];
}

export interface Costs {
  /** The wall-clock time that the build would lose without these parts. */
  of(parts: Partial<Parts>): number;
  frameworkUs: number;
  /** The bundler's shared work that is too much for the modules to have caused. */
  excessUs: number;
  /** What Turbopack's tracing added. It is in no other cost, so those are of the build as its user runs it. */
  tracingUs: number;
  /** The least that is worth a user's attention. The framework's cost tells how fast the machine was. */
  noticeableUs: number;
  /** The least for a step that every build has, such as type checking. */
  slowStepUs: number;
  routes: Map<string, RouteTime>;
  /** The code that has a cost of its own: that of prerendering, or a webpack plugin's. */
  code: CodeUse[];
}

/**
 * With a warm cache the framework is not compiled, so its cost cannot tell how fast the machine was. What other programs
 * took of the cores then does. It is 1 for any other build.
 */
function slowdownOfWarmBuild({ cache, machine, range }: Build): number {
  if (cache?.found !== 'usable' || !machine?.otherCpuUs) return 1;
  const leftShare = 1 - machine.otherCpuUs / (machine.cores * lengthUs(range) || 1);
  return 1 / Math.max(leftShare, FITTED.leastShareOfMachine);
}

/** The phase in which it begins. The file tracer begins beside the routes, and costs only the time that it runs alone. */
function phaseOf({ phases }: Build, work: Work): PhaseName | undefined {
  const during = phases.filter(({ from, to }) => work.from < to && work.to >= from).map(({ name }) => name);
  return work.kind === 'file-tracing' && during.includes('file tracing') ? 'file tracing' : during[0];
}

export function costsOf(build: Build): Costs {
  const ofPlugins = pluginCosts(build);
  const { moduleUs, excessUs, tracingUs } = moduleCosts(build, totalUs(ofPlugins));
  const routes = routeTimes(build);
  const prerendering = prerenderingCosts(build, routes);
  const codeUs = new Map([...ofPlugins, ...prerendering.costs]);
  const usOfCode = (code: CodeUse[]) => sumOf(code, (use) => codeUs.get(use) ?? 0);
  const code = [...codeUs.keys()];
  const workUs = workCosts(build, routes, prerendering.usOfRoute);
  const [frameworkUs] = moduleUs;

  const workByPhase = groupedBy(build.work, (work) => phaseOf(build, work));
  const restUs = new Map<PhaseName, number>();
  for (const [name, periods] of groupedBy(build.phases, (phase) => phase.name)) {
    const bundlerUs = name === 'compile' || name === 'serve' ? sumOf(moduleUs, Number) + excessUs + tracingUs : 0;
    const takenUs =
      bundlerUs +
      usOfCode(code.filter(({ phase }) => phase === name)) +
      sumOf(workByPhase.get(name) ?? [], ({ id }) => workUs[id]);
    restUs.set(name, Math.max(0, coveredUs(periods) - takenUs));
  }

  const { cause, wholeStep } = FITTED;
  return {
    of: ({ modules = [], work = [], code = [], phases = [] }) =>
      usOfCode(code) +
      sumOf(modules, ({ id }) => moduleUs[id]) +
      sumOf(work, ({ id }) => workUs[id]) +
      sumOf(phases, (name) => restUs.get(name) ?? 0),
    frameworkUs,
    excessUs,
    tracingUs,
    noticeableUs: Math.max(cause.leastUs * slowdownOfWarmBuild(build), cause.ofFramework * frameworkUs),
    slowStepUs: Math.max(
      wholeStep.leastUs,
      wholeStep.ofFramework * frameworkUs,
      wholeStep.ofBuild * lengthUs(build.range),
    ),
    routes,
    code,
  };
}
