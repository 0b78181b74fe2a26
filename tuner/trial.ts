// Holds one variant against another: builds them in turns until it is clear whether it helps, and compares the sites.
import { formatWallTime } from '../diagnosis/index.ts';
import { formatBytes } from '../trace-store/index.ts';
import { BuildFailed, type Sample } from './builder.ts';
import type { Variant } from './edits/variant.ts';
import type { Aim } from './experiments/experiment.ts';
import { helps, median, type Saving, savingOf } from './noise.ts';
import { compareSites } from './site/compare.ts';

export const MOST_TURNS = 5;
/** From this turn on, a change goes on being measured only while it seems worthwhile. */
const DECISIVE_TURN = 3;
/** The least that is worth a change to the project: this much, and this share of the build. */
const WORTHWHILE = { us: 1e6, bytes: 100e6, share: 0.03 };

/** A variant, with its builds so far. */
export interface Contender {
  /** For the progress lines. */
  label: string;
  variant: Variant;
  samples: Sample[];
}

/** Builds the contender once more, and adds the sample. Rejects with `BuildFailed`. */
export type TakeSample = (contender: Contender) => Promise<void>;

export const valuesOf = ({ samples }: Contender, aim: Aim): number[] =>
  samples.flatMap(
    ({ coldUs, rebuildUs, peakBytes }) => ({ cold: coldUs, rebuild: rebuildUs, memory: peakBytes })[aim] ?? [],
  );

export const formatAmount = (aim: Aim, amount: number): string =>
  aim === 'memory' ? formatBytes(amount) : formatWallTime(amount);

/** Null unless both were measured. The noise is null without a third build to judge it by. */
export function savingBetween(
  before: Contender,
  after: Contender,
  aim: Aim,
): (Pick<Saving, 'saved'> & { noise: number | null }) | null {
  const [was, is] = [valuesOf(before, aim), valuesOf(after, aim)];
  if (was.length === 0 || is.length === 0) return null;
  return was.length + is.length < 3 ? { saved: was[0] - is[0], noise: null } : savingOf(was, is);
}

export interface Verdict {
  kept: boolean;
  /** Part of a sentence. */
  why: string;
  unsteadyPages: number;
}

/** A failure of the challenger is its verdict. One of the champion is nobody's fault, and is thrown on. */
async function failureOf(challenger: Contender, take: TakeSample): Promise<Verdict | null> {
  try {
    await take(challenger);
    return null;
  } catch (error) {
    if (!(error instanceof BuildFailed)) throw error;
    const reason = error.recording.output.split('\n').find((line) => /error/i.test(line));
    return { kept: false, why: `${error.message} with it${reason ? `: ${reason.trim()}` : ''}`, unsteadyPages: 0 };
  }
}

export async function trial(
  champion: Contender,
  challenger: Contender,
  aim: Aim,
  comparesStyles: boolean,
  take: TakeSample,
): Promise<Verdict> {
  if (champion.samples.length === 0) await take(champion);
  for (let turn = 1; ; turn++) {
    const failure = await failureOf(challenger, take);
    if (failure) return failure;
    const compare = () =>
      compareSites(
        champion.samples.map(({ site }) => site),
        challenger.samples[turn - 1].site,
        comparesStyles,
      );
    // A later build of the champion shows whether a difference came only with time, as a date does.
    if (turn !== 2 || compare().difference) await take(champion);
    const { difference, unsteadyPages } = compare();
    const verdict = (kept: boolean, why: string) => ({ kept, why, unsteadyPages });
    if (difference) return verdict(false, `it changes the site: ${difference}`);

    const before = valuesOf(champion, aim);
    const saving = savingOf(before, valuesOf(challenger, aim));
    const worthwhile = Math.max(aim === 'memory' ? WORTHWHILE.bytes : WORTHWHILE.us, WORTHWHILE.share * median(before));
    const isHelp = helps(saving, worthwhile);
    const figures = `${formatAmount(aim, Math.abs(saving.saved))} ± ${formatAmount(aim, saving.noise)}`;
    if (isHelp && turn > 1) return verdict(true, `it saves ${figures}, and the site is the same`);
    if (isHelp === false && saving.saved > 0) return verdict(false, `it saves only ${figures}`);
    if (isHelp === false && -saving.saved > saving.noise)
      return verdict(false, `it saves nothing, and adds ${figures}`);
    if (isHelp === false || turn === MOST_TURNS || (turn >= DECISIVE_TURN && saving.saved < worthwhile))
      return verdict(false, `no saving stands clear of the noise of ± ${formatAmount(aim, saving.noise)}`);
  }
}

/** For a build that dies, any variant that passes twice is better. There is no site to compare with. */
export async function trialOfSurvival(challenger: Contender, take: TakeSample): Promise<Verdict> {
  const failure = (await failureOf(challenger, take)) ?? (await failureOf(challenger, take));
  return failure ?? { kept: true, why: 'the build now passes', unsteadyPages: 0 };
}
