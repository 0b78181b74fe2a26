// The loop: try the most promising experiment on top of what has been kept, and look at the build anew when one helps.
import { rmSync } from 'node:fs';
import { formatWallTime } from '../diagnosis/index.ts';
import type { Explanation } from '../trace-store/index.ts';
import type { Builder, Recording } from './builder.ts';
import { isInside } from './edits/patch.ts';
import { CannotEdit, Variant } from './edits/variant.ts';
import type { Aim, Experiment } from './experiments/experiment.ts';
import { experimentsFor } from './experiments/list.ts';
import type { Savings, Tried, TuneOptions } from './result.ts';
import { type Contender, savingBetween, trial, trialOfSurvival } from './trial.ts';

export class OutOfTime extends Error {}

const rounded = (value: number | null | undefined): number | null =>
  typeof value === 'number' ? Math.round(value) : null;

export function savingsBetween(before: Contender, after: Contender, aim: Aim): Savings {
  const [cold, rebuild, memory] = (['cold', 'rebuild', 'memory'] as const).map((one) =>
    savingBetween(before, after, one),
  );
  const time = aim === 'rebuild' ? rebuild : cold;
  return {
    savedUs: rounded(time?.saved),
    noiseUs: rounded(time?.noise),
    savedColdUs: rounded(cold?.saved),
    savedRebuildUs: rounded(rebuild?.saved),
    savedBytes: rounded(memory?.saved),
  };
}

export class Search {
  readonly baseline: Contender = { label: 'the project as it is', variant: new Variant(), samples: [] };
  champion = this.baseline;
  readonly tried: Tried[] = [];
  /** Of what was kept. */
  readonly conditions: string[] = [];
  unsteadyPages = 0;
  hasRewrittenStyles = false;
  /** Of the champion. Null while that has not been recorded. */
  latest: Recording | null;
  /** Of the champion's rebuild, if that is the aim. */
  rebuild: Explanation | null = null;
  readonly aim: Aim;
  private waiting: Experiment[] = [];
  private isDying: boolean;

  constructor(
    private readonly builder: Builder,
    private readonly first: Recording,
    private readonly app: string,
    private readonly options: TuneOptions,
    private readonly deadline: number,
  ) {
    this.latest = first;
    this.isDying = !first.hasPassed;
    this.aim = this.isDying ? 'memory' : options.aim;
  }

  /** `given` takes the place of our own experiments. */
  async run(given: Experiment | null): Promise<void> {
    this.waiting = given ? [given] : await this.propose(this.first);
    const failedAlone: Experiment[] = [];
    while (this.waiting.length > 0) {
      const [experiment] = this.waiting;
      const tried = await this.try(experiment);
      this.waiting.shift();
      if (tried === 'dropped') failedAlone.push(experiment);
      if (tried === 'kept') {
        this.latest = await this.record(this.champion);
        if (!given) this.waiting = await this.propose(this.latest);
      }
      if (this.waiting.length === 0 && this.isDying && failedAlone.length > 1)
        this.waiting = [allOf(failedAlone.splice(0))];
    }
    // A last turn, since the machine may have changed since the project as it is was first timed.
    if (this.tried.filter(({ kept }) => kept).length > 1 && this.first.hasPassed) {
      await this.take(this.baseline);
      await this.take(this.champion);
    }
    if (this.first.hasPassed && this.baseline.samples.length === 0) await this.take(this.baseline);
  }

  /** Lists what was still waiting. */
  giveUp(why: string): void {
    for (const experiment of this.waiting.splice(0)) this.note(experiment, false, `not finished, since ${why}`);
  }

  private async propose({ build, explanation }: Recording): Promise<Experiment[]> {
    const { variant } = this.champion;
    if (this.aim === 'rebuild') {
      this.begin('Recording a rebuild', explanation.wallUs);
      const recording = await this.builder.recordRebuild(variant);
      this.rebuild = recording.explanation;
      rmSync(recording.path);
    }
    const evidence = {
      aim: this.aim,
      command: this.options.command,
      app: { variant, folder: this.app },
      build,
      explanation,
      rebuild: this.rebuild,
    };
    return experimentsFor(evidence).filter(({ name }) => !this.tried.some((one) => one.name === name));
  }

  private async try(experiment: Experiment): Promise<'kept' | 'dropped' | 'not tried'> {
    const { champion, aim } = this;
    const variant = this.variantFor(experiment);
    if (typeof variant === 'string') {
      this.note(experiment, false, `not tried, since ${variant}`);
      return 'not tried';
    }
    const challenger = { label: experiment.name, variant, samples: [] };
    const { kept, why, unsteadyPages } = this.isDying
      ? await trialOfSurvival(challenger, this.take)
      : await trial(champion, challenger, aim, !experiment.rewritesStyles, this.take);
    this.note(experiment, kept, why, challenger);
    if (!kept) return 'dropped';
    this.champion = { ...challenger, label: 'what has been kept' };
    if (this.latest && this.latest !== this.first) rmSync(this.latest.path);
    this.latest = null;
    this.isDying = false;
    this.unsteadyPages = Math.max(this.unsteadyPages, unsteadyPages);
    this.hasRewrittenStyles ||= experiment.rewritesStyles === true;
    if (experiment.onlyIf) this.conditions.push(experiment.onlyIf);
    return 'kept';
  }

  /** Or why there is none. */
  private variantFor({ givesUp, edit }: Experiment): Variant | string {
    const { allowAll, cwd, patch } = this.options;
    if (givesUp && !allowAll) return `${givesUp}; "--allow all" lets it in`;
    try {
      const variant = edit({ variant: this.champion.variant, folder: this.app });
      const isOutside = patch === undefined && [...variant.changes.keys()].some((path) => !isInside(path, cwd));
      return isOutside ? 'it changes a file outside this folder; do it by hand' : variant;
    } catch (error) {
      if (error instanceof CannotEdit) return `${error.message}; do it by hand`;
      throw error;
    }
  }

  private note({ name, advice, givesUp }: Experiment, kept: boolean, why: string, challenger?: Contender): void {
    const savings = savingsBetween(this.champion, challenger ?? { ...this.baseline, samples: [] }, this.aim);
    this.tried.push({ name, kept, why, ...savings, advice, givesUp });
    this.options.onProgress(`${name}: ${kept ? 'kept' : 'left out'}, ${why}.`);
  }

  private record({ label, variant, samples }: Contender): Promise<Recording> {
    this.begin(`Recording ${label}`, samples[0].coldUs);
    return this.builder.recordCold(variant);
  }

  private readonly take = async (contender: Contender): Promise<void> => {
    const { label, variant, samples } = contender;
    // Where it is not the aim, one rebuild is enough to say what a change does to it.
    const withRebuild =
      this.aim === 'rebuild' || (samples.length === 0 && (this.waiting.length > 0 || contender !== this.baseline));
    const coldUs = (samples[0] ?? this.champion.samples[0])?.coldUs ?? this.first.explanation.wallUs;
    this.begin(`Timing ${label}, turn ${samples.length + 1}`, withRebuild ? 1.5 * coldUs : coldUs);
    samples.push(await this.builder.sample(variant, withRebuild));
  };

  private begin(what: string, expectedUs: number): void {
    const leftUs = 1000 * (this.deadline - performance.now());
    if (expectedUs > leftUs) throw new OutOfTime();
    const waiting = this.waiting.length > 1 ? `${this.waiting.length - 1} more to try, ` : '';
    this.options.onProgress(`${what} (${waiting}at most ${formatWallTime(leftUs)} left)`);
  }
}

const allOf = (experiments: Experiment[]): Experiment => ({
  name: experiments.map(({ name }) => name).join(' + '),
  advice: experiments.map(({ advice }) => advice).join(' '),
  promise: 0,
  givesUp: experiments.flatMap(({ givesUp }) => givesUp ?? []).join(', and ') || null,
  rewritesStyles: experiments.some(({ rewritesStyles }) => rewritesStyles),
  edit: ({ variant, folder }) => experiments.reduce((edited, { edit }) => edit({ variant: edited, folder }), variant),
});
