// Finds where a position in a bundle came from, by the source map beside the bundle. The next build replaces the maps, so
// this happens while recording. It happens in the recorder, to keep large maps out of the build's memory.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { decodedMappings, type EncodedSourceMap, TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import { parsedOrNull } from '../trace-store/index.ts';
import type { Position } from './probe/frames.ts';
import { statsOf, textOf } from './system.ts';

/** Parsed, a map takes several times its size in memory. A larger one is not read. */
const MOST_BYTES_KEPT = 40e6;
/** The most that a module's wrapper takes before its code: minified, and not. */
const WRAPPER = { columns: 60, lines: 3 };

export interface Original {
  /** Absolute. Null for code that the bundler made up. */
  file: string | null;
  /** Null if the map only says which file. */
  position: Position | null;
  /** The source, if the map holds it. */
  text: string | null;
}

/** Turbopack's maps have a section for each module. Each is decoded only when a frame lies in it. */
interface Section {
  offset: { line: number; column: number };
  map: EncodedSourceMap;
  traced?: TraceMap;
}

function inFolderOrAbove(folder: string, path: string): string | null {
  if (existsSync(join(folder, path))) return join(folder, path);
  return dirname(folder) === folder ? null : inFolderOrAbove(dirname(folder), path);
}

/** The existing file that a bundler means by a name in a source map, or in the URL of code that it evaluates. */
export function fileOfSource(source: string, folder: string): string | null {
  const name = decodeURIComponent(source.replace(/%(?![\da-f]{2})/gi, '%25'))
    .replace(/\?.*/s, '')
    // Turbopack names a loader's output after its input, as in `post.mdx.tsx`.
    .replace(/(\.mdx?)\.[jt]sx?$/, '$1');
  const [, fromRoot] =
    /^(?:turbopack:\/\/\/)?\[project\]\/(.*)/.exec(name) ??
    /^webpack(?:-internal)?:\/\/[^/]*\/(?:\([\w-]+\)\/)?(.*)/.exec(name) ??
    [];
  if (fromRoot !== undefined && !isAbsolute(fromRoot)) return inFolderOrAbove(folder, fromRoot);
  const file = resolve(folder, fromRoot ?? name.replace(/^file:\/\/(\/(?=[a-z]:))?/i, ''));
  return existsSync(file) ? file : null;
}

function sectionsOf(mapFile: string): Section[] {
  const map = Object(parsedOrNull(textOf(mapFile) ?? ''));
  return map.sections ?? (map.mappings ? [{ offset: { line: 0, column: 0 }, map }] : []);
}

/** The function that wraps a module begins a little before the module's section, and counts for that. */
function sectionAt(sections: Section[], [line, column]: Position): Section | undefined {
  const index = sections.findLastIndex(
    ({ offset }) => offset.line < line || (offset.line === line && offset.column <= column),
  );
  const [section, next] = [sections[index], sections[index + 1]];
  if (section?.map.sources.length || !next) return section;
  const { offset } = next;
  const isWrapper =
    offset.line === line ? offset.column - column <= WRAPPER.columns : offset.line - line <= WRAPPER.lines;
  return isWrapper ? next : section;
}

function lookUp(sections: Section[], [line, column]: Position, folder: string): Original | null {
  const section = sectionAt(sections, [line, column]);
  if (!section) return null;
  const { offset, map } = section;
  section.traced ??= new TraceMap(map);
  const inSection: Position = [line - offset.line, line === offset.line ? column - offset.column : column];
  const isBefore = inSection[0] < 0 || inSection[1] < 0;
  const segment = isBefore ? null : traceSegment(section.traced, ...inSection);
  // The function that wraps a module has no mapping of its own, so it counts for the source that comes next.
  const source = segment?.[1] ?? nextSource(section.traced, ...inSection);
  const name = map.sources[source ?? -1];
  if (source === undefined || !name) return { file: null, position: null, text: null };
  return {
    file: fileOfSource(map.sourceRoot ? `${map.sourceRoot.replace(/\/$/, '')}/${name}` : name, folder),
    position: segment && segment.length > 1 ? [segment[2] as number, segment[3] as number] : null,
    text: map.sourcesContent?.[source] ?? null,
  };
}

function nextSource(map: TraceMap, line: number, column: number): number | undefined {
  const lines = decodedMappings(map);
  for (let at = Math.max(0, line); at < lines.length; at++) {
    const segment = lines[at].find((one) => one.length > 1 && (at > line || one[0] >= column));
    if (segment) return segment[1];
  }
  return undefined;
}

export class SourceMaps {
  /** By the map's file, the one that was used longest ago first. */
  private readonly kept = new Map<string, { changedAt: number; bytes: number; sections: Section[] }>();

  /** Null if the script has no map that can be read. */
  originalOf(script: string, position: Position): Original | null {
    try {
      return lookUp(this.sectionsFor(`${script}.map`), position, dirname(script));
    } catch {
      // Any tool may have written the map.
      return null;
    }
  }

  private sectionsFor(mapFile: string): Section[] {
    const stats = statsOf(mapFile);
    if (!stats || stats.size > MOST_BYTES_KEPT) return [];
    const known = this.kept.get(mapFile);
    const sections = known?.changedAt === stats.mtimeMs ? known.sections : sectionsOf(mapFile);
    this.kept.delete(mapFile);
    let bytes = stats.size + [...this.kept.values()].reduce((sum, map) => sum + map.bytes, 0);
    for (const [file, map] of this.kept) {
      if (bytes <= MOST_BYTES_KEPT) break;
      this.kept.delete(file);
      bytes -= map.bytes;
    }
    this.kept.set(mapFile, { changedAt: stats.mtimeMs, bytes: stats.size, sections });
    return sections;
  }
}
