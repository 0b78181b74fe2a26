// From a slow build to a patch whose saving has been measured. docs/tune.md tells it as a user sees it.
import { realpathSync } from 'node:fs';
import { claimOf, counted } from '../diagnosis/index.ts';
import { TraceError } from '../trace-store/index.ts';
import { Builder, BuildFailed, type Recording } from './builder.ts';
import { Copy } from './copy/copy.ts';
import { workspaceOf } from './copy/layout.ts';
import { patchOf, variantOfPatch } from './edits/patch.ts';
import { Variant } from './edits/variant.ts';
import type { Experiment } from './experiments/experiment.ts';
import { median } from './noise.ts';
import type { Figures, TuneOptions, TuneResult } from './result.ts';
import { OutOfTime, Search, savingsBetween } from './search.ts';
import { type Contender, valuesOf } from './trial.ts';

/** The build cannot be made to run in the copy. */
export class CannotBuild extends TraceError {
  constructor(
    message: string,
    /** The end of what it printed. */
    readonly output: string,
  ) {
    super(message);
  }
}

function experimentOfPatch(patch: string, cwd: string): Experiment {
  const variant = variantOfPatch(patch, cwd, workspaceOf(cwd));
  const rewritesStyles = /^[+-].*--(webpack|turbopack|turbo)\b/m.test(patch);
  return {
    name: 'the patch',
    advice: 'Apply the patch that was given.',
    promise: 1,
    givesUp: null,
    rewritesStyles,
    edit: () => variant,
  };
}

function appToTune({ app, hasPassed, explanation, output }: Recording): string {
  const diedForMemory = explanation.outcome === 'died' && explanation.causes[0]?.kind === 'out-of-memory';
  if (!hasPassed && !diedForMemory) {
    throw new CannotBuild(
      'The build fails in a copy of the project, before anything was changed. Mend that first.',
      output,
    );
  }
  if (!app) throw new CannotBuild('The command does not run "next build", so there is nothing to tune.', output);
  return app;
}

function figuresOf(contender: Contender): Figures | null {
  if (contender.samples.length === 0) return null;
  const [cold, rebuild, memory] = (['cold', 'rebuild', 'memory'] as const).map((aim) => valuesOf(contender, aim));
  const middle = (values: number[]) => Math.round(median(values));
  return { coldUs: middle(cold), rebuildUs: rebuild.length > 0 ? middle(rebuild) : null, peakBytes: middle(memory) };
}

function notCheckedOf({ baseline, champion, conditions, unsteadyPages, hasRewrittenStyles }: Search): string[] {
  if (champion === baseline) return [];
  const ofSite =
    baseline.samples.length === 0
      ? ['whether the site is the same, since it did not build before']
      : [
          'what scripts do in the browser',
          ...champion.samples[0].site.notChecked,
          ...(unsteadyPages > 0
            ? [`${counted(unsteadyPages, 'page')} whose content differs from one build to the next`]
            : []),
          ...(hasRewrittenStyles
            ? ['the rules of the styles, which are now written differently; only that the same elements have styles']
            : []),
        ];
  return [...ofSite, ...conditions.map((condition) => `that ${condition}`)];
}

function adviceLeft({ latest, rebuild }: Search): string[] {
  const { causes = [], cache } = latest?.explanation ?? {};
  const ofCache = rebuild?.cache?.advice
    ? `${rebuild.cache.reason} ${rebuild.cache.advice}`
    : cache?.state === 'off' &&
      !rebuild &&
      'The build keeps no cache. To see what one would save, tune with "--aim rebuild".';
  return [...causes.map((cause) => `${claimOf(cause)} ${cause.advice}`.trim()), ...(ofCache ? [ofCache] : [])];
}

function resultOf(search: Search, cwd: string, endedEarly: string | null): TuneResult {
  const { aim, baseline, champion, tried } = search;
  return {
    aim,
    before: figuresOf(baseline),
    after: figuresOf(champion),
    total: savingsBetween(baseline, champion, aim),
    tried,
    patch: champion.variant.changes.size === 0 ? null : patchOf(champion.variant, cwd),
    variables: Object.keys(champion.variant.variables),
    byHand: adviceLeft(search),
    notChecked: notCheckedOf(search),
    endedEarly,
  };
}

/** Rejects if it is aborted before the first recording is done. */
export async function tune(given: TuneOptions): Promise<TuneResult> {
  const options = { ...given, cwd: realpathSync(given.cwd) };
  const { cwd, signal, onProgress, patch, budgetMs } = options;
  const deadline = performance.now() + budgetMs;
  const experiment = patch === undefined ? null : experimentOfPatch(patch, cwd);
  const copy = new Copy(cwd);
  try {
    onProgress(`Copying ${workspaceOf(cwd)}`);
    await copy.fill(signal);
    const builder = new Builder({ ...options, copy });
    onProgress('Recording the project as it is');
    const first = await builder.recordCold(new Variant());
    const search = new Search(builder, first, appToTune(first), options, deadline);
    const endedEarly = await search.run(experiment).then(
      () => null,
      (error) => {
        if (signal.aborted) return 'it was interrupted';
        if (error instanceof OutOfTime) return 'the time ran out';
        if (!(error instanceof BuildFailed)) throw error;
        if (search.champion !== search.baseline) return 'a build that had passed before failed';
        throw new CannotBuild(
          'The build passed once in the copy, and failed when it was run again, or after a line that does nothing was added to a page.',
          error.recording.output,
        );
      },
    );
    if (endedEarly) search.giveUp(endedEarly);
    if (search.champion !== search.baseline) options.keepRecordings?.(first.path, search.latest?.path ?? null);
    return resultOf(search, cwd, endedEarly);
  } finally {
    await copy.janitor.cleanUp();
  }
}
