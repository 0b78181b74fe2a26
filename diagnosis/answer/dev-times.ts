// How long the page loads and edits of `next dev` took, and what the slowest waited for.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import type { DevTimes, DevWait, Explanation, TimePart } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, type Work, withWorkBelow, workOf } from '../model/build.ts';
import { coveredUs, lengthUs, merged } from '../periods.ts';
import { counted } from '../words/amounts.ts';

/** `spans` are those of one save. Webpack has one for each of its compilers. */
function editOf(build: Build, spans: Work[], from: number): DevWait {
  const [{ name }] = spans;
  const effects = spans.flatMap(({ setOff }) => setOff ?? []);
  const wallUs = Math.min(
    coveredUs(spans),
    sumOf(spans, ({ measuredUs = 0 }) => measuredUs),
  );
  const calls = withWorkBelow(build, spans).filter(({ kind }) => kind === 'loader' || kind === 'postcss-plugin');
  const otherFiles = Math.max(...effects.map((effect) => effect.otherFiles));
  const wanted: TimePart[] = [
    ...Array.from(
      groupedBy(calls, (call) => call.name),
      ([loader, own]) => ({ name: `running ${loader}`, wallUs: coveredUs(own) }),
    ),
    { name: 'compiling the file itself', wallUs: sumOf(effects, ({ ownFileUs }) => ownFileUs) },
    { name: otherFiles > 0 ? `bundling, and work on ${counted(otherFiles, 'other file')}` : 'bundling', wallUs },
  ];
  let restUs = wallUs;
  const parts = wanted.map((part) => {
    const takenUs = Math.min(restUs, part.wallUs);
    restUs -= takenUs;
    return { ...part, wallUs: takenUs };
  });
  return { name, from, wallUs, parts };
}

function editsOf(build: Build): DevWait[] {
  // The bundler also hears of files that it has no use for, such as its own output.
  const edits = workOf(build, 'edit').filter(({ setOff }) => setOff && setOff.modules.length + setOff.loaderCalls > 0);
  return [...groupedBy(edits, ({ name }) => name).values()].flatMap((ofFile) =>
    merged(ofFile).map(({ from, to }) =>
      editOf(
        build,
        ofFile.filter((edit) => edit.from >= from && edit.from <= to),
        from,
      ),
    ),
  );
}

/** Whole microseconds that still add up, the largest first. */
function rounded({ name, from, parts }: DevWait): DevWait {
  const whole = parts.map((part) => ({ ...part, wallUs: Math.round(part.wallUs) })).filter(({ wallUs }) => wallUs > 0);
  return { name, from, wallUs: sumOf(whole, ({ wallUs }) => wallUs), parts: whole.sort((a, b) => b.wallUs - a.wallUs) };
}

function timesOf(waits: DevWait[]): DevTimes | null {
  const sorted = [...waits].sort((a, b) => b.wallUs - a.wallUs);
  if (sorted.length === 0) return null;
  const middle = (sorted.length - 1) / 2;
  const medianUs = Math.round((sorted[Math.floor(middle)].wallUs + sorted[Math.ceil(middle)].wallUs) / 2);
  return {
    count: sorted.length,
    medianUs,
    slowest: sorted
      .slice(0, FITTED.pageLoads.divided)
      .map(rounded)
      .sort((a, b) => b.wallUs - a.wallUs),
  };
}

export const devTimesOf = (build: Build): Explanation['dev'] =>
  build.isDev
    ? {
        pageLoads: timesOf((build.pageLoads ?? []).map((load) => ({ ...load, wallUs: lengthUs(load) }))),
        edits: timesOf(editsOf(build)),
      }
    : null;
