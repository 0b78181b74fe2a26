// Which tracks are shown, in what order, and with how many rows.
import type { TimelineTrack, TrackRows } from '../../../trace-store/protocol/index.ts';
import type { Viewport } from '../../ui/canvas/row-canvas.tsx';

export const ROW_HEIGHT = 18;

/** Tracks and groups are named by their keys. */
export interface TrackChoices {
  /** For the tracks that are neither `opened` nor `folded`. With null, the busiest are open as far as they fit. */
  all: 'open' | 'folded' | null;
  opened: string[];
  folded: string[];
  pinned: string[];
  /** Null to hide them where there are many tracks. */
  hidesIdle: boolean | null;
}

/** A process's threads, or the async or the waiting tracks. */
export interface TrackGroup {
  key: string;
  name: string;
  tracks: TimelineTrack[];
}

/** Some rows of the canvas, from row `top` down: a group's heading, or a track. */
export type Band = { top: number; rows: number; isOpen: boolean } & (
  | { group: TrackGroup; track?: undefined }
  | { group?: undefined; track: TimelineTrack; hasHeading: boolean }
);

export interface TrackLayout {
  pinned: Band[];
  others: Band[];
  hidesIdle: boolean;
  idleCount: number;
}

const FEW_TRACKS = 12;
const FEW_THREADS = 6;
/** A thread that ran for less than this share of the busiest one's time is idle. */
const IDLE_SHARE = 0.005;
/** A thread that ran for less than this share of the busiest one's time starts folded. */
const MINOR_SHARE = 0.1;
const FEWEST_OPEN_ROWS = 6;
const GROUP_NAMES = { thread: 'Threads', async: 'Async spans', waiting: 'Waiting' };

export const groupKeyOf = ({ kind, process }: TimelineTrack): string =>
  process ? `thread:${process.slice(0, 120)}` : `${kind}:`;
export const rowsIn = (bands: Band[]): number => bands.reduce((sum, band) => sum + band.rows, 0);

const mostOf = (tracks: TimelineTrack[], figure: 'totalUs' | 'busyUs'): number =>
  tracks.reduce((most, track) => (track.kind === 'thread' ? Math.max(most, track[figure]) : most), 0);

function grouped(tracks: TimelineTrack[]): TrackGroup[] {
  const groups = new Map<string, TrackGroup>();
  for (const track of tracks) {
    const key = groupKeyOf(track);
    if (!groups.has(key)) groups.set(key, { key, name: track.process ?? GROUP_NAMES[track.kind], tracks: [] });
    groups.get(key)?.tracks.push(track);
  }
  return [...groups.values()];
}

/** Every thread that matters if there are few; else one of each process, since a pool's threads look alike. */
function openAtFirst(tracks: TimelineTrack[]): TimelineTrack[] {
  const least = mostOf(tracks, 'totalUs') * MINOR_SHARE;
  const major = tracks.filter(({ kind, totalUs }) => kind === 'thread' && totalUs >= least);
  const threads =
    major.length <= FEW_THREADS
      ? major
      : grouped(major).flatMap((group) => {
          const most = mostOf(group.tracks, 'totalUs');
          return group.tracks.find(({ totalUs }) => totalUs >= most / 2) ?? [];
        });
  const isFew = tracks.length <= FEW_TRACKS;
  return [...threads, ...tracks.filter(({ kind }) => kind === 'async' || (kind === 'waiting' && isFew))];
}

/** The most rows that each of these tracks can have, if together they may add `spare` rows to their first ones. */
function rowsThatFit(tracks: TimelineTrack[], spare: number): number {
  const depths = tracks.map(({ rows }) => rows - 1).sort((a, b) => a - b);
  for (const [index, depth] of depths.entries()) {
    const share = Math.floor(spare / (depths.length - index));
    if (depth > share) return Math.max(FEWEST_OPEN_ROWS, share + 1);
    spare -= depth;
  }
  return Number.POSITIVE_INFINITY;
}

/** `room` is the rows that fit on screen. The track with the key `kept` is shown even if it is idle. */
export function layOut(tracks: TimelineTrack[], choices: TrackChoices, room: number, kept?: string): TrackLayout {
  const [opened, folded, pinned] = [choices.opened, choices.folded, choices.pinned].map((keys) => new Set(keys));
  const hidesIdle = choices.hidesIdle ?? tracks.length > FEW_TRACKS;
  const leastBusy = mostOf(tracks, 'busyUs') * IDLE_SHARE;
  const isIdle = ({ key, kind, busyUs }: TimelineTrack) =>
    !pinned.has(key) && key !== kept && (busyUs === 0 || (kind === 'thread' && busyUs < leastBusy));
  const shown = hidesIdle ? tracks.filter((track) => !isIdle(track)) : tracks;

  const groups = grouped(shown.filter(({ key }) => !pinned.has(key)));
  // A process with one thread, as a build has dozens of, is a single track that carries its name.
  const ofSeveral = new Set(grouped(tracks).flatMap((group) => (group.tracks.length > 1 ? [group.key] : [])));
  const hasHeading = ({ key, tracks: [{ kind, process }] }: TrackGroup) =>
    process === null ? kind !== 'thread' : ofSeveral.has(key);
  const atFirst = new Set(openAtFirst(tracks));
  const spare = room - shown.length - groups.filter(hasHeading).length;
  // A lone thread, as a CPU profile has, is shown whole: there is little else to scroll to.
  const isAlone = tracks.filter(({ kind }) => kind !== 'waiting').length === 1;
  const fitting = isAlone
    ? Number.POSITIVE_INFINITY
    : rowsThatFit(
        shown.filter((track) => atFirst.has(track)),
        spare,
      );
  const rowsOf = (track: TimelineTrack) => {
    if (folded.has(track.key)) return 1;
    if (opened.has(track.key) || choices.all === 'open') return track.rows;
    return choices.all === null && atFirst.has(track) ? Math.min(track.rows, fitting) : 1;
  };

  const add = (bands: Band[], part: TimelineTrack | TrackGroup, hasHeading = false) => {
    const last = bands.at(-1);
    const top = last ? last.top + last.rows : 0;
    if ('tracks' in part) bands.push({ top, rows: 1, isOpen: !folded.has(part.key), group: part });
    else bands.push({ top, rows: rowsOf(part), isOpen: rowsOf(part) > 1, track: part, hasHeading });
  };
  const layout: TrackLayout = { pinned: [], others: [], hidesIdle, idleCount: tracks.filter(isIdle).length };
  for (const track of shown) if (pinned.has(track.key)) add(layout.pinned, track);
  for (const group of groups) {
    if (hasHeading(group)) add(layout.others, group);
    if (!hasHeading(group) || !folded.has(group.key))
      for (const track of group.tracks) add(layout.others, track, hasHeading(group));
  }
  return layout;
}

export const bandsIn = (bands: Band[], { firstRow, rowCount }: Viewport): Band[] =>
  bands.filter(({ top, rows }) => top + rows > firstRow && top < firstRow + rowCount);

export function rowsWanted(bands: Band[], viewport: Viewport): TrackRows[] {
  return bandsIn(bands, viewport).flatMap(({ top, rows, track }) => {
    const firstRow = Math.max(0, viewport.firstRow - top);
    const rowCount = Math.min(rows, viewport.firstRow + viewport.rowCount - top) - firstRow;
    return track ? [{ track: track.key, firstRow, rowCount }] : [];
  });
}
