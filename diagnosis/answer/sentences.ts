// The sentences that are about the whole build: its headline, the verdict, and what the input cannot show.

import { sumOf } from '../../trace-store/base/lists.ts';
import { type Explanation, formatBytes } from '../../trace-store/protocol/index.ts';
import type { Outline } from '../model/outline.ts';
import { ORDINARY, percent } from '../rules/rule.ts';
import { costOf, formatWallTime } from '../words/index.ts';

type Figures = Omit<Explanation, 'headline' | 'verdict' | 'notes'>;

/** Of all the cores' time. */
const CROWDED = 0.25;

function actorOf({ input, recorded, isDev }: Outline): string {
  if (recorded?.command) return recorded.command;
  if (input === 'other') return 'The traced work';
  return input === 'turbopack' ? 'Turbopack' : isDev ? 'next dev' : 'next build';
}

/** A death that ended the build and was not for memory, which would make it a cause. */
function deathOf({ recorded }: Outline): string {
  const death = recorded?.deaths.findLast(({ cause }) => cause === 'killed' || cause === 'crashed');
  if (!recorded || !death) return '';
  const { role, exit } = recorded.processes[death.process];
  const { cause, residentBytes, work } = death;
  const how = `${cause === 'killed' ? 'was killed' : 'crashed'}${exit?.signal ? ` with ${exit.signal}` : ''}`;
  const size = residentBytes ? ` at ${formatBytes(residentBytes)}` : '';
  const doing = work
    ? ` while it worked on ${work.name}${work.file && work.file !== work.name ? ` (${work.file})` : ''}`
    : '';
  return ` The ${role} process ${how}${size}${doing}. Nothing says that it was for memory.`;
}

export function headlineOf(outline: Outline, { wallUs, peak, processPeak, exit, causes }: Figures): string {
  const [actor, time] = [actorOf(outline), formatWallTime(wallUs)];
  const memory = peak
    ? formatBytes(peak.residentBytes) + (peak.limitBytes ? ` of ${formatBytes(peak.limitBytes)}` : '')
    : processPeak && `${formatBytes(processPeak.bytes)}${processPeak.kind === 'heap' ? ' of heap' : ''}`;
  if (wallUs === 0) return memory ? `${actor} used at most ${memory}.` : 'The trace records no time.';
  const hasFailed = exit !== null && exit.status !== 0 && !outline.isDev;
  const isOutOfMemory = causes[0]?.kind === 'out-of-memory' && exit?.status !== 0;
  if (isOutOfMemory || hasFailed) {
    const end = isOutOfMemory
      ? 'ran out of memory'
      : exit?.signal
        ? `was ended by ${exit.signal}`
        : `failed with status ${exit?.status}`;
    return `${actor} ${end} after ${time}${memory ? `, having used at most ${memory}` : ''}.${isOutOfMemory ? '' : deathOf(outline)}`;
  }
  const isUnfinished = outline.input === 'recording' && exit === null;
  if (isUnfinished || outline.isDev)
    return `${actor} ${isUnfinished ? 'has run' : 'ran'} for ${time}${memory ? `, in at most ${memory}` : ''}.`;
  return `${actor} took ${time}${memory ? ` and at most ${memory}` : ''}.`;
}

export function verdictOf({ input, causes, shares }: Figures): string {
  if (input === 'other') return 'Causes are only looked for in traces of Next.js.';
  const [first] = causes;
  const more =
    causes.length > 1
      ? ` There ${causes.length === 2 ? 'is one more cause' : `are ${causes.length - 1} more causes`}.`
      : '';
  if (first?.kind === 'out-of-memory') {
    const grower = first.routes.length > 0 ? `The route ${first.culprit}` : `The ${first.culprit} process`;
    return `${grower} grew until memory ran out.${more}`;
  }
  if (first)
    return `The largest cause is ${first.culprit}, at ${costOf(first)}${first.memoryBytes ? ` and ${formatBytes(first.memoryBytes)}` : ''}.${more}`;
  const busy = shares.filter(({ name }) => name !== ORDINARY.idle);
  const [most] = busy;
  if (!most) return 'No cause stands out.';
  const part = percent(
    most.wallUs,
    sumOf(busy, ({ wallUs }) => wallUs),
  );
  if (most.kind === 'unexplained') return `No cause was found, but no rule explains ${part} of the time.`;
  return most.kind === 'framework'
    ? `No cause stands out: ${part} of the time is what any Next.js app needs.`
    : `No cause stands out. The largest part, ${part}, goes to ${most.name}.`;
}

export function notesOf({ input, recorded, bundler, isDev }: Outline, { causes }: Figures): string[] {
  const record = `spanscope record -- next ${isDev ? 'dev' : 'build'}`;
  if (input === 'other') return [`This is no trace of Next.js. To explain a build, run: ${record}`];
  const notes = [...(recorded?.notes ?? [])];
  if (input === 'turbopack') {
    notes.push(
      `This trace is of Turbopack alone, without next.config, type checking, prerendering and the other processes. To see those, run: ${record}`,
    );
  } else if (input === 'nextjs') {
    const lacks = bundler
      ? 'does not say which route, loader or checked file is slow'
      : 'names no modules, routes or checked files';
    notes.push(`This trace ${lacks}, and lacks the memory of the build's processes. To see those, run: ${record}`);
  } else if (!recorded?.probed && notes.length === 0) {
    notes.push(
      'The probe did not report, so slow routes, loaders, scripts and checked files cannot be named. Record without --no-probe.',
    );
  }
  const isCompiled = recorded?.exit?.status === 0 && recorded.bundler === 'webpack' && !isDev;
  if (isCompiled && bundler === null) {
    notes.push(
      'No module was compiled, as happens with a warm cache. To see what the modules cost, delete .next/cache first.',
    );
  }
  if (recorded?.exit?.status && !isDev && recorded.deaths.length === 0) {
    notes.push('The build failed, so this covers only the part that ran. Its own output has the error.');
  }
  if (causes.some(({ kind, culprit }) => kind === 'loader' && culprit.includes(', '))) {
    notes.push('Turbopack times the loaders of a rule together. A recording tells which of them is slow.');
  }
  const { otherCpuUs, cores } = recorded?.machine ?? {};
  if (recorded && otherCpuUs && cores && otherCpuUs > CROWDED * cores * recorded.wallUs) {
    notes.push(
      `Other programs used ${percent(Math.min(otherCpuUs, cores * recorded.wallUs), cores * recorded.wallUs)} of this machine's CPU time, so these times may be longer than on a quiet one.`,
    );
  }
  return notes;
}
