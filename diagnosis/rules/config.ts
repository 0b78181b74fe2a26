// A script that runs while next.config is read.
import { groupedBy, largest } from '../../trace-store/base/lists.ts';
import { type Build, type Work, workOf } from '../model/build.ts';
import { isOwnFile, packageOrFile } from '../model/paths.ts';
import { coveredUs, lengthUs } from '../periods.ts';
import { byHand } from '../remedies/remedy.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Description, Rule } from './rule.ts';

function describe(build: Build, script: string, runs: Work[]): Description {
  const { name, importer, parent } = largest(runs, lengthUs) ?? runs[0];
  const configFile = parent === null ? 'next.config' : build.work[parent].name;
  const edit = isOwnFile(name) ? script : importer && isOwnFile(importer) ? importer : configFile;
  const readings = [...groupedBy(runs, (run) => run.parent).values()];
  const slowReadings = readings.filter((reading) => coveredUs(reading) > coveredUs(runs) / 10).length;
  const again = slowReadings > 1 ? `, which happens ${slowReadings} times in this build` : '';
  const how = isOwnFile(name)
    ? 'keep its result in a file and skip the work when nothing has changed, or run it as a step of its own before the build'
    : `load ${script} only for the builds that need it, or give it less to do`;
  const hot = hotCodeIn(
    build,
    coveredUs(runs),
    ({ work, own }) => own?.file === edit && work?.category.startsWith('config') === true,
  );
  return {
    edit,
    line: hot?.place?.line,
    chain: [...new Set([configFile, edit, script])],
    summary: `It runs while ${configFile} is read${again}, and nothing else can start until then.${hot ? ` ${whereTimeGoes(hot)}` : ''}`,
    remedies: [byHand('lighter-config', edit, how)],
  };
}

export const config: Rule = {
  kind: 'config',
  needs: ['node'],
  find: (build) =>
    [...groupedBy(workOf(build, 'config-script'), ({ name }) => packageOrFile(name))]
      .filter(([script]) => script !== 'next')
      .map(([script, work]) => ({
        culprit: script,
        basis: 'measured',
        work,
        describe: (kept) => describe(build, script, kept.work),
      })),
};
