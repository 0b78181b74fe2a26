// The copy of the project in which all trials run, one variant at a time.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isInside } from '../edits/patch.ts';
import { Variant } from '../edits/variant.ts';
import { Janitor } from './janitor.ts';
import { pathsToCopy, workspaceOf } from './layout.ts';
import { mirror, mirrored } from './mirror.ts';

/** A task runner must run the build, and neither restore it nor leave a daemon. pnpm must not install anew in a new place. */
const SETTINGS_FOR_TRIALS = {
  TURBO_FORCE: 'true',
  TURBO_DAEMON: 'false',
  NX_SKIP_NX_CACHE: 'true',
  NX_DAEMON: 'false',
  pnpm_config_verify_deps_before_run: 'false',
  NEXT_TELEMETRY_DISABLED: '1',
};

export class Copy {
  /** For recordings, logs and the build's temporary files. The copied folders are inside it too. */
  readonly scratch = mkdtempSync(join(realpathSync(tmpdir()), 'spanscope-tune-'));
  readonly janitor = new Janitor(this.scratch);
  private readonly root = join(this.scratch, 'copy');
  private readonly copied: string[];
  private shown = new Variant();

  /** `folder` is where the user runs the build, without symbolic links. */
  constructor(readonly folder: string) {
    this.copied = pathsToCopy(workspaceOf(folder));
  }

  async fill(signal: AbortSignal): Promise<void> {
    mkdirSync(join(this.scratch, 'tmp'));
    await mirror(this.copied, this.root, signal);
  }

  /** Where one of the user's paths is in the copy. */
  readonly pathOf = (original: string): string => mirrored(this.root, original);

  originalOf(path: string): string {
    return resolve(this.folder, relative(this.pathOf(this.folder), path));
  }

  /** The copy's counterpart if the text is a path in the project, so that a command does not work on the original. */
  readonly translated = (text: string): string =>
    text.replace(/^(--?[\w-]+=)?(.+)$/, (whole, flag = '', path) =>
      isAbsolute(path) && this.copied.some((top) => isInside(path, top)) ? flag + this.pathOf(path) : whole,
    );

  environment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    const entries = Object.entries(env).map(([name, value]) => [
      name,
      value?.split(delimiter).map(this.translated).join(delimiter),
    ]);
    // The user's settings and caches stay where they are, even if the project is around them.
    const { HOME } = env;
    return { ...Object.fromEntries(entries), HOME, ...SETTINGS_FOR_TRIALS, TMPDIR: join(this.scratch, 'tmp') };
  }

  /** Makes the copy's files those of the variant. */
  show(variant: Variant): void {
    for (const path of new Set([...this.shown.changes.keys(), ...variant.changes.keys()])) {
      const text = variant.read(path);
      if (text === this.shown.read(path)) continue;
      mkdirSync(dirname(this.pathOf(path)), { recursive: true });
      if (text === null) rmSync(this.pathOf(path), { force: true });
      else writeFileSync(this.pathOf(path), text);
    }
    this.shown = variant;
  }
}
