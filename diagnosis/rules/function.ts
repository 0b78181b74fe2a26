// Code that no single route is to blame for: a helper that many routes call, or a webpack plugin.
import { groupedBy } from '../../trace-store/base/lists.ts';
import type { Costs } from '../costs/costs.ts';
import type { Build } from '../model/build.ts';
import { type CodeUse, hottestOf, isWait, ownerOf, routeOfUse } from '../model/code.ts';
import { ownFileOf } from '../model/routes.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import { whereTimeGoes } from './hot-code.ts';
import type { Description, Rule } from './rule.ts';

const routesOf = (code: CodeUse[]): string[] => [...new Set(code.flatMap((use) => routeOfUse(use) ?? []))].sort();

const isOfPlugin = (use: CodeUse): boolean => use.phase === 'compile' && !routeOfUse(use);

const byOwner = (code: CodeUse[]): [string, CodeUse[]][] => [...groupedBy(code, (use) => ownerOf(use) ?? '')];

function describeHelper(build: Build, costs: Costs, owner: string, code: CodeUse[]): Description {
  const hot = hottestOf(code, 0, (use) => costs.of({ code: [use] }));
  const entry = build.modules.find(({ viaPackage }) => viaPackage === owner);
  const edit = hot?.place ? owner : ((entry && ownFileOf(build, entry)?.path) ?? null);
  const routes = routesOf(code);
  const waits = hot && isWait(hot.heaviest);
  const once = waits
    ? 'ask once for what the pages share, and keep the promise in a variable at the top of the module'
    : 'do the work that is the same for every page once, and keep its result in a variable at the top of the module';
  const isOfCallbacks = costs.of({ code: code.filter(routeOfUse) }) < costs.of({ code }) / 2;
  const keepResults = 'give it less to do for each page, or keep its results on disk, under a hash of all their inputs';
  // The stacks cannot tell whether each page asks for the same, or for something of its own, as when MDX is compiled.
  const remedies = [
    isOfCallbacks ? null : byHand('work-once', edit, `${once}. Keep only what every visitor may see`),
    waits && !isOfCallbacks ? null : byHand('keep-results', edit, keepResults),
  ];
  return {
    edit,
    line: hot?.place?.line,
    routes,
    summary: `It runs while ${routes.length > 1 ? counted(routes.length, 'route') : 'pages'} are prerendered. ${hot ? whereTimeGoes(hot) : ''}`,
    remedies,
  };
}

export const sharedFunction: Rule = {
  kind: 'function',
  needs: ['stacks'],
  find: (build, costs) =>
    byOwner(costs.code.filter((use) => !isOfPlugin(use)))
      .filter(([, code]) => routesOf(code).length !== 1 || !code.every(routeOfUse))
      .map(([owner, code]) => ({
        culprit: owner,
        basis: 'apportioned',
        code,
        describe: (kept) => describeHelper(build, costs, owner, kept.code),
      })),
};

export const webpackPlugin: Rule = {
  kind: 'plugin',
  needs: ['stacks'],
  find: (build, costs) =>
    byOwner(costs.code.filter(isOfPlugin)).map(([owner, code]) => ({
      culprit: owner,
      basis: 'measured',
      code,
      describe() {
        const hot = hottestOf(code);
        const edit = hot?.place ? owner : (build.settings.config?.file ?? null);
        const how = hot?.place ? 'give it less to do' : `give ${owner} less to do`;
        return {
          edit,
          line: hot?.place?.line,
          summary: `It runs inside webpack, as a plugin does, and compiling waits for it. ${hot ? whereTimeGoes(hot) : ''}`,
          remedies: [byHand('lighter-plugin', edit, `${how}, or use it only for the builds that need it`)],
        };
      },
    })),
};
