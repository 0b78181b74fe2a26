// Builds variants of the project in the copy, and keeps what each build showed.
import { closeSync, existsSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type Build, BuildQueries, routeFilesOf } from '../diagnosis/index.ts';
import { record } from '../recorder/record.ts';
import { type Explanation, readTrace } from '../trace-store/index.ts';
import type { Copy } from './copy/copy.ts';
import { withIdleStatement } from './edits/small-edit.ts';
import type { Variant } from './edits/variant.ts';
import { askForPages } from './site/serve.ts';
import { outputFolderOf, type Site, siteIn } from './site/site.ts';

const LAST_LINES_SHOWN = 15;

export interface Recording {
  path: string;
  build: Build;
  explanation: Explanation;
  /** The app's folder in the user's project. Null if Next.js never started. */
  app: string | null;
  hasPassed: boolean;
  /** The end of what the command printed. */
  output: string;
}

/** One build from nothing, without tracing, and perhaps a second one after a small edit. */
export interface Sample {
  coldUs: number;
  peakBytes: number;
  rebuildUs: number | null;
  site: Site;
}

export class BuildFailed extends Error {
  constructor(readonly recording: Recording) {
    super(recording.explanation.outcome === 'died' ? 'the build dies' : 'the build fails');
  }
}

export interface BuilderSetup {
  copy: Copy;
  command: string[];
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  /** The built probe, if it does not lie beside this bundle. */
  probe?: string;
}

export class Builder {
  private builds = 0;
  /** Both are known from the first recording on. */
  private app: string | null = null;
  private editedFile: string | null = null;

  constructor(private readonly setup: BuilderSetup) {}

  /** Builds from nothing, with tracing and the probe. */
  async recordCold(variant: Variant): Promise<Recording> {
    this.forgetBuilds();
    const recording = await this.run(variant, true);
    this.learnFrom(recording);
    return recording;
  }

  /** Builds again after a small edit, with the cache that the build before left. */
  recordRebuild(variant: Variant): Promise<Recording> {
    return this.run(this.withSmallEdit(variant), true);
  }

  /** Rejects with `BuildFailed`. */
  async sample(variant: Variant, withRebuild: boolean): Promise<Sample> {
    const { copy, env, signal } = this.setup;
    this.forgetBuilds();
    const cold = await this.run(variant, false);
    const app = copy.pathOf(this.app ?? copy.folder);
    const output = cold.hasPassed ? outputFolderOf(app) : null;
    if (!output) throw new BuildFailed(cold);
    const site = siteIn(output);
    await askForPages(site, { app, output, env: copy.environment(env), janitor: copy.janitor, signal });
    const rebuilt = withRebuild ? await this.run(this.withSmallEdit(variant), false) : null;
    if (rebuilt && !rebuilt.hasPassed) throw new BuildFailed(rebuilt);
    const { wallUs, peak } = cold.explanation;
    return {
      coldUs: wallUs,
      peakBytes: peak?.residentBytes ?? 0,
      rebuildUs: rebuilt?.explanation.wallUs ?? null,
      site,
    };
  }

  private learnFrom({ app, build }: Recording): void {
    if (!app) return;
    this.app = app;
    const scripts = routeFilesOf(build).filter((file) => /\.[jt]sx?$/.test(file));
    this.editedFile ??= scripts.map((file) => join(app, file)).find(existsSync) ?? null;
  }

  private withSmallEdit(variant: Variant): Variant {
    const text = this.editedFile && variant.read(this.editedFile);
    return this.editedFile && text ? variant.with(this.editedFile, withIdleStatement(text, this.builds)) : variant;
  }

  private forgetBuilds(): void {
    const { copy } = this.setup;
    const app = copy.pathOf(this.app ?? copy.folder);
    for (const folder of [
      outputFolderOf(app) ?? join(app, '.next'),
      join(app, '.next'),
      join(app, 'node_modules/.cache'),
    ]) {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  private async run(variant: Variant, isTraced: boolean): Promise<Recording> {
    const { copy, command, env, signal, probe } = this.setup;
    copy.show(variant);
    this.builds++;
    const logPath = join(copy.scratch, 'output.log');
    const log = openSync(logPath, 'w');
    const { path, exit } = await record({
      command: command.map(copy.translated),
      cwd: copy.pathOf(copy.folder),
      env: copy.environment({ ...env, ...variant.variables }),
      stdio: ['ignore', log, log],
      detached: true,
      output: join(copy.scratch, `${this.builds}.spanscope`),
      tracing: isTraced,
      probe: isTraced && probe,
      signal,
      onStart: (pid) => copy.janitor.watch(pid),
    }).finally(() => closeSync(log));
    signal.throwIfAborted();
    copy.janitor.watch(null);

    const queries = new BuildQueries(await readTrace(path));
    const explanation = queries.ask('explain', {});
    const folder = queries.ask('summary', {}).build?.folder;
    const app = folder && explanation.input === 'recording' ? copy.originalOf(folder) : null;
    const hasPassed = exit.status === 0 && explanation.outcome !== 'failed' && explanation.outcome !== 'died';
    const output = stripVTControlCharacters(readFileSync(logPath, 'utf8'))
      .trimEnd()
      .split('\n')
      .slice(-LAST_LINES_SHOWN)
      .join('\n');
    if (!isTraced) rmSync(path);
    return { path, build: queries.build, explanation, app, hasPassed, output };
  }
}
