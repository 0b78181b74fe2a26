// A file that is slow to check, or type checking as a whole where it is a large part of the build.
import { groupedBy, largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { type Build, phaseUs, type Work, workOf } from '../model/build.ts';
import { isFrameworkPackage } from '../model/framework.ts';
import { isOwnFile, packageOrFile } from '../model/paths.ts';
import { chainTo, ownSourcesOf } from '../model/routes.ts';
import { checkApart, skipLibCheck } from '../remedies/checks.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, formatWallTime, percent } from '../words/amounts.ts';
import type { Description, Rule } from './rule.ts';

const busyUsOf = (checks: Work[]): number => sumOf(checks, ({ busyUs }) => busyUs);
const ownerOf = ({ name }: Work): string => packageOrFile(name);
const isAvoidable = (check: Work): boolean => !isFrameworkPackage(ownerOf(check));

function describeFile(build: Build, culprit: string, checks: Work[]): Description {
  const share = percent(
    busyUsOf(checks),
    Math.max(phaseUs(build, 'type check'), busyUsOf(workOf(build, 'type-check'))),
  );
  if (!isOwnFile(checks[0].name)) {
    const narrower = byHand('narrower-import', null, `import only the parts of ${culprit} that you use`);
    const summary = `Its type declarations take ${share} of the type checking.`;
    return { edit: null, summary, remedies: [narrower, skipLibCheck(build), checkApart(build)] };
  }
  const isMostlyParsing = busyUsOf(checks.filter(({ title }) => title === 'parse')) > busyUsOf(checks) / 2;
  const how = isMostlyParsing
    ? 'make it smaller, or move its data to a file that is read at run time'
    : 'simplify its types. Large unions, and mapped, conditional or template literal types over them, are slow; so is inferring a large type that could be declared';
  return {
    edit: culprit,
    chain: chainTo(build, ownSourcesOf(build).get(culprit)),
    summary: `This one file takes ${share} of the type checking.`,
    remedies: [byHand('simpler-types', culprit, how), checkApart(build)],
  };
}

export const slowToCheck: Rule = {
  kind: 'type-check',
  needs: ['node'],
  find(build) {
    const leastUs = Math.max(FITTED.slowCheck.leastUs, FITTED.slowCheck.ofTypeChecking * phaseUs(build, 'type check'));
    return [...groupedBy(workOf(build, 'type-check').filter(isAvoidable), ownerOf)]
      .filter(([, checks]) => busyUsOf(checks) >= leastUs)
      .map(([culprit, work]) => ({
        culprit,
        basis: 'measured',
        work,
        describe: () => describeFile(build, culprit, work),
      }));
  },
};

function describeWhole(build: Build, checks: Work[], lintUs: number): Description {
  const slowest = largestGroup(checks.filter(isAvoidable), ownerOf, ({ busyUs }) => busyUs);
  const fileCount = new Set(checks.map(({ name }) => name)).size;
  const files = slowest
    ? `Type checking is spread over ${counted(fileCount, 'file')}. The slowest, ${slowest.key}, takes ${formatWallTime(slowest.amount)}.`
    : 'This trace does not say which files are slow to check.';
  return {
    edit: null,
    summary: lintUs > 0 ? `Linting takes ${formatWallTime(lintUs)} of it. ${files}` : files,
    remedies: [checkApart(build, { withLint: lintUs > 0 })],
  };
}

export const checkingAsAWhole: Rule = {
  kind: 'type-check',
  needs: ['steps'],
  find(build, costs) {
    // Up to Next.js 15 the build lints too, and one change of habit moves both out of it.
    const withLint = phaseUs(build, 'lint') >= FITTED.slowCheck.leastUs;
    return [
      {
        culprit: withLint ? 'type checking and linting' : 'type checking',
        basis: 'measured',
        work: workOf(build, 'type-check'),
        phases: withLint ? ['type check', 'lint'] : ['type check'],
        leastUs: costs.slowStepUs,
        describe: (kept) => describeWhole(build, kept.work, withLint ? phaseUs(build, 'lint') : 0),
      },
    ];
  },
};
