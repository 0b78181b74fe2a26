// All that a rule may read about a build.

import { type Modules, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ModuleCosts } from '../costs/module-costs.ts';
import { turbopackTime, webpackTime } from './bundler-time.ts';
import { type Edit, editsOf } from './edits.ts';
import { type Imports, importsOf } from './imports.ts';
import type { Outline } from './outline.ts';
import { type ProjectFiles, projectFilesOf } from './project-files.ts';
import type { SpanReader } from './span-reader.ts';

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
    files: projectFilesOf(snapshot),
    costs: new ModuleCosts(snapshot, measured, bundler),
    edits,
    claimedSpans: new Set(),
  };
}
