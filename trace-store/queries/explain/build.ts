// All that a rule may read about a build.
import type { Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { type Imports, importsOf } from '../findings/imports.ts';
import { type Modules, modulesOf } from '../findings/modules.ts';
import { ProjectFiles } from '../findings/project-files.ts';
import type { SpanReader } from '../findings/span-reader.ts';
import { turbopackTime, webpackTime } from './bundler-time.ts';
import { type Edit, editsOf } from './edits.ts';
import { ModuleCosts } from './module-costs.ts';
import type { Outline } from './outline.ts';

export interface Build extends Outline {
  snapshot: Snapshot;
  spans: SpanReader;
  modules: Modules;
  imports: Imports;
  files: ProjectFiles;
  costs: ModuleCosts;
  /** In `next dev`. What they set off is no part of `costs`. */
  edits: Edit[];
  /** The spans that earlier rules have counted. */
  claimedSpans: Set<Position>;
}

/** The app's folder, from a file that Turbopack wrote. Edits name their files by their whole path. */
function folderOfOutput(spans: SpanReader): string | null {
  const [written] = spans.named('write file');
  const path = written ? (spans.argument(written, 'name') ?? spans.argument(written, 'path')) : null;
  return /^"?(.+?)[/\\]+\.next[/\\]/.exec(path ?? '')?.[1].replaceAll('\\\\', '\\') ?? null;
}

export function buildOf(snapshot: Snapshot, spans: SpanReader, outline: Outline): Build {
  const bundler = outline.bundler ?? 'turbopack';
  const edits = outline.isDev ? editsOf(snapshot, spans) : [];
  const afterEdits = edits.map(({ span }) => span);
  const measured =
    bundler === 'webpack'
      ? webpackTime(snapshot, spans, outline, afterEdits)
      : turbopackTime(snapshot, spans, afterEdits);
  return {
    ...outline,
    snapshot,
    spans,
    modules: modulesOf(snapshot),
    imports: importsOf(snapshot),
    files: new ProjectFiles(snapshot, outline.recorded?.folder ?? (outline.isDev ? folderOfOutput(spans) : null)),
    costs: new ModuleCosts(snapshot, measured, bundler),
    edits,
    claimedSpans: new Set(),
  };
}
