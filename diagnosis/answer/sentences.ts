// The sentences that are about the whole build: its headline, the verdict, and what the input cannot show.
import { sumOf } from '../../trace-store/base/lists.ts';
import { type Cause, type Explanation, formatBytes } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import { isExact } from '../remedies/remedy.ts';
import { formatWallTime, percent } from '../words/amounts.ts';
import { claimOf, costOf, IDLE } from '../words/answer-words.ts';
import { busyMachineNote } from '../words/system-cpu.ts';

function actorOf({ input, command, isDev }: Build): string {
  if (command) return command;
  if (input === 'other') return 'The traced work';
  return input === 'turbopack' ? 'Turbopack' : isDev ? 'next dev' : 'next build';
}

/** A death that ended the build and was not for memory, which would make it a cause. */
function deathOf({ deaths }: Build): string {
  const death = deaths.findLast(({ cause }) => cause === 'killed' || cause === 'crashed');
  if (!death) return '';
  const { cause, residentBytes, work, role, signal } = death;
  const how = `${cause === 'killed' ? 'was killed' : 'crashed'}${signal ? ` with ${signal}` : ''}`;
  const size = residentBytes ? ` at ${formatBytes(residentBytes)}` : '';
  const doing = work
    ? ` while it worked on ${work.name}${work.file && work.file !== work.name ? ` (${work.file})` : ''}`
    : '';
  return ` The ${role} process ${how}${size}${doing}. Nothing says that it was for memory.`;
}

function memoryOf({ peak, processPeak, deaths }: Build): string | null {
  if (!peak) return processPeak && `${formatBytes(processPeak.bytes)}${processPeak.kind === 'heap' ? ' of heap' : ''}`;
  // Beside a death at the heap limit, the size of the machine would only mislead.
  const limitBytes = deaths.some(({ cause }) => cause === 'heap limit') ? null : peak.limitBytes;
  return formatBytes(peak.residentBytes) + (limitBytes ? ` of ${formatBytes(limitBytes)}` : '');
}

export function headlineOf(build: Build, causes: Cause[]): string {
  const { outcome, exit, range, isDev, input, deaths } = build;
  const [actor, time, memory] = [actorOf(build), formatWallTime(lengthUs(range)), memoryOf(build)];
  if (lengthUs(range) === 0) return memory ? `${actor} used at most ${memory}.` : 'The trace records no time.';
  const ended = (how: string) => `${actor} ${how} after ${time}${memory ? `, having used at most ${memory}` : ''}.`;
  const inMemory = memory ? `, in at most ${memory}` : '';
  switch (outcome) {
    case 'died': {
      if (causes[0]?.kind !== 'out-of-memory') return ended('died') + deathOf(build);
      const limit = deaths.findLast(({ forMemory }) => forMemory)?.limit;
      const met = limit?.kind === 'heap' ? ` It met Node's heap limit of ${formatBytes(limit.bytes)}.` : '';
      return ended('ran out of memory') + met;
    }
    case 'failed':
      return ended(
        exit?.signal ? `failed with ${exit.signal}` : exit?.status ? `failed with status ${exit.status}` : 'failed',
      );
    case 'hung':
      return ended('hung, and was stopped');
    case 'unfinished':
      if (exit?.status !== 0 && exit)
        return ended(`did not finish: it was stopped${exit.signal ? ` by ${exit.signal}` : ''}`);
      if (input === 'recording' && !exit)
        return `${actor} has run for ${time}${inMemory}${isDev ? '' : ', and has not finished'}.`;
      return ended('did not finish: its trace ends');
    default:
      return isDev
        ? `${actor} ran for ${time}${inMemory}.`
        : `${actor} took ${time}${memory ? ` and at most ${memory}` : ''}.`;
  }
}

export function verdictOf(
  { input, outcome, isDev }: Build,
  { causes, shares }: Pick<Explanation, 'causes' | 'shares'>,
): string {
  if (input === 'other') return 'Causes are only looked for in traces of Next.js.';
  const [first, ...others] = causes;
  if (first) {
    const more =
      others.length === 0
        ? ''
        : ` There ${others.length === 1 ? 'is one more cause' : `are ${others.length} more causes`}.`;
    if (['out-of-memory', 'hang', 'memory'].includes(first.kind)) return claimOf(first) + more;
    return `The largest cause is ${first.culprit}, at ${costOf(first)}${first.memoryBytes ? ` and ${formatBytes(first.memoryBytes)}` : ''}.${more}`;
  }
  const busy = shares.filter(({ name }) => name !== IDLE);
  const [most] = busy;
  const busyUs = sumOf(busy, ({ wallUs }) => wallUs);
  // A share of the busy time alone would disagree with the table, whose shares include the idle time.
  const part =
    busy.length < shares.length
      ? `${formatWallTime(most?.wallUs ?? 0)} of the ${formatWallTime(busyUs)} in which the server was busy`
      : `${percent(most?.wallUs ?? 0, busyUs)} of the time`;
  if (most?.kind === 'unexplained') return `No cause was found, but no rule explains ${part}.`;
  if (outcome && outcome !== 'succeeded' && !isDev)
    return 'The build did not come to its end, and no cause stands out in the part that ran.';
  if (!most) return 'No cause stands out.';
  return most.kind === 'framework'
    ? `No cause stands out: ${part} is what any Next.js app needs.`
    : `No cause stands out. The largest part, ${part}, goes to ${most.name}.`;
}

function whatInputLacks({ input, shows, isDev, notes }: Build): string | false {
  const record = `spanscope record -- next ${isDev ? 'dev' : 'build'}`;
  switch (input) {
    case 'other':
      return `This is no trace of Next.js. To explain a build, run: ${record}`;
    case 'turbopack':
      return `This trace is of Turbopack alone, without next.config, type checking, prerendering and the other processes. To see those, run: ${record}`;
    case 'nextjs': {
      const lacks = shows.includes('modules')
        ? 'does not say which route, loader or checked file is slow'
        : 'names no modules, routes or checked files';
      return `This trace ${lacks}, and lacks the memory of the build's processes. To see those, run: ${record}`;
    }
    case 'recording':
      return (
        !shows.includes('node') &&
        notes.length === 0 &&
        'The probe did not report, so slow routes, loaders, scripts and checked files cannot be named. Record without --no-probe.'
      );
  }
}

export function notesOf(build: Build, causes: Cause[]): string[] {
  const { input, outcome, bundler, shows } = build;
  const notes = [
    ...build.notes,
    whatInputLacks(build),
    input === 'recording' &&
      outcome === 'succeeded' &&
      bundler === 'webpack' &&
      !shows.includes('modules') &&
      'No module was compiled, as happens with a warm cache. To see what the modules cost, delete .next/cache first.',
    outcome === 'failed' && 'The build failed, so this covers only the part that ran. Its own output has the error.',
    causes.some(({ kind, culprit }) => kind === 'loader' && culprit.includes(', ')) &&
      'Turbopack times the loaders of a rule together. A recording tells which of them is slow.',
    busyMachineNote(build.machine, lengthUs(build.range)),
    causes.some(({ remedies }) => remedies.some(isExact)) &&
      'Spanscope can try some of this advice on a copy of the project, and give you a patch of what helps: spanscope tune -- npm run build',
  ];
  return notes.filter((note) => typeof note === 'string');
}

/** The headline and the verdict are all that some readers see, so both say it. */
export const markedPartial = (explanation: Explanation, reason: string): Explanation => ({
  ...explanation,
  partial: true,
  headline: `${explanation.headline} This answer is partial. ${reason}`,
  verdict: `In the part that was read: ${explanation.verdict}`,
});
