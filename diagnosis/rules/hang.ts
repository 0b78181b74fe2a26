// Where a build was stuck when it was stopped: the loop that it was in, or what it waited for.
import type { StalledCode } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, workOf } from '../model/build.ts';
import { ownerOf, routeOfUse } from '../model/code.ts';
import { lengthUs } from '../periods.ts';
import { byHand } from '../remedies/remedy.ts';
import { awaited, calledName, placeName } from '../words/code.ts';
import type { Description, Rule } from './rule.ts';

function describe(build: Build, stuck: StalledCode | undefined): Description {
  if (!stuck) {
    const how = 'look for a promise that nothing ever resolves, in the code that ran last';
    return {
      edit: null,
      summary: 'No JavaScript ran, and nothing was pending that Spanscope can see.',
      remedies: [byHand('settle-promise', null, how)],
    };
  }
  const { own, work, state, target, process } = stuck;
  const route = routeOfUse(stuck);
  const edit = own?.file ?? (route && work?.file) ?? null;
  const code = own ? placeName(own) : calledName(stuck);
  const doing =
    state === 'running'
      ? `kept running${code ? ` ${code}` : ''}`
      : `waited for ${awaited(state, target)}${code ? `, which ${code} had asked for` : ''}`;
  const how =
    state === 'running'
      ? 'look for a loop that never ends, a component that renders itself, or a regular expression that backtracks'
      : state === 'timer'
        ? 'look for a retry that never gives up, or a promise that nothing resolves'
        : 'check that the build can reach it, and give the call a timeout. If the build does not need it, connect on first use and not when the module loads';
  return {
    edit,
    line: own?.line,
    routes: route ? [route] : [],
    summary: `The ${build.processes[process].role} process ${doing}${work ? `, while it worked on ${work.name}` : ''}.`,
    remedies: [byHand('end-the-hang', edit, how)],
  };
}

export const hang: Rule = {
  kind: 'hang',
  needs: ['stacks'],
  find(build, costs) {
    const { outcome, code } = build;
    const stall = code.finalStall;
    if (!stall) return [];
    const [stuck] = stall.code;
    const route = stuck && routeOfUse(stuck);
    const isLong = lengthUs(stall) >= FITTED.longStallUs;
    // Next.js tries a page that takes too long again, and then fails. A build that still runs may be stuck too.
    const renders = workOf(build, 'prerender').filter(({ name, to }) => name === route && to > stall.from);
    const wasRetried = new Set(renders.map(({ title }) => title)).size < renders.length;
    const hasTimedOut = outcome === 'failed' && route && (isLong || wasRetried);
    const isHang = outcome === 'hung' || hasTimedOut || (isLong && outcome === 'unfinished');
    if (!isHang) return [];
    return [
      {
        culprit:
          (stuck && (ownerOf(stuck) ?? stuck.work?.name ?? `the ${build.processes[stuck.process].role} process`)) ??
          'an unknown place',
        basis: 'measured',
        harm: 'fatal',
        wallUs: lengthUs(stall),
        // All that was open then only waited with it.
        work: build.work.filter(
          ({ from, to }) => Math.min(to, stall.to) - Math.max(from, stall.from) > (to - from) / 2,
        ),
        code: costs.code.filter(({ to }) => to > stall.from),
        describe: () => describe(build, stuck),
      },
    ];
  },
};
