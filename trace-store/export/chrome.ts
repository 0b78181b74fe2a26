// Writes Chrome trace events. A span can run many times and on many threads, so each event is one unbroken run on one
// thread, inside events for all the spans above it. So each span's events add up to its total, and their self times to
// its self time.
import type { Position } from '../store/indexes.ts';
import type { SampleTable } from '../store/samples/samples.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { argumentMembers, type ExportSource, recent } from './source.ts';
import { DEEPEST_STACK } from './stacks.ts';

const SAMPLE_NAMES = { memory: 'Memory', footprint: 'Footprint', pressure: 'Pressure', workers: 'Workers' } as const;

interface Track {
  name: string;
  process: string | null;
  /** In time order, and not overlapping. */
  blocks: number[];
}

/** One track for each lane. Events on a track may not overlap, so a lane whose blocks do is split into several. */
function tracksOf({ snapshot, measures }: ExportSource): Track[] {
  const { blocks, lanes } = snapshot.store;
  const byLane = new Map(snapshot.runningLanes.map((lane) => [lane, [] as number[]]));
  for (let block = 0; block < snapshot.blockCount; block++) {
    const inRange = blocks.from[block] < measures.toTick && blocks.to[block] > measures.fromTick;
    if (inRange && snapshot.hasRunningTime(block)) byLane.get(blocks.lane[block])?.push(block);
  }
  return [...byLane].flatMap(([lane, all]) => {
    const tracks: Track[] = [];
    const free: Track[] = [];
    const trackOf = new Map<number, Track>();
    const byEnd = [...all].sort((a, b) => blocks.to[a] - blocks.to[b]);
    let ended = 0;
    for (const block of all.sort((a, b) => blocks.from[a] - blocks.from[b])) {
      // Every block that has ended by now began earlier, so it already has a track to give back.
      while (blocks.to[byEnd[ended]] <= blocks.from[block]) free.push(trackOf.get(byEnd[ended++]) as Track);
      let track = free.pop();
      if (!track) {
        const name = lanes.names[lane] + (tracks.length > 0 ? ` (${tracks.length + 1})` : '');
        track = { name, process: lanes.processes[lane], blocks: [] };
        tracks.push(track);
      }
      track.blocks.push(block);
      trackOf.set(block, track);
    }
    return tracks;
  });
}

/** For each label, the members of an event's JSON, up to the value of `span_id`. */
function eventHeads({ store: { labels } }: Snapshot): (label: number) => string {
  return recent((label: number) => {
    const { category, title } = labels.name(label);
    const args = labels.args(label);
    // The title holds the first `name` already.
    const titled = args.findIndex(([key]) => key === 'name');
    const members = argumentMembers(args.filter((_, index) => index !== titled));
    const named = `"name":${JSON.stringify(title)},"cat":${JSON.stringify(category)}`;
    return `${named},"args":{${members}${members && ','}"span_id":`;
  });
}

const naming = (what: 'process_name' | 'thread_name', place: string, name: string | null): string =>
  `{"ph":"M","name":"${what}",${place},"args":{"name":${JSON.stringify(name)}}}`;

/** The spans below `outer`, down to `position`. They are written again after each pause, so their number is limited. */
function pathTo({ tree, orphanage }: Snapshot, position: Position, outer: Position = ROOT): Position[] {
  const path: Position[] = [];
  for (let at = position; at !== outer && at !== orphanage && path.length < DEEPEST_STACK; at = tree.parent[at]) {
    path.push(at);
  }
  return path.reverse();
}

function* spanEvents(source: ExportSource, tracks: Track[]): Generator<string> {
  const { snapshot, measures } = source;
  const { tree, ticksPerUs, firstTick, store } = snapshot;
  const headOf = eventHeads(snapshot);
  const cpu = measures.column('cpu');
  const blockCount = tracks.reduce((sum, { blocks }) => sum + blocks.length, 0);
  const pids = new Map<string | null, number>([[null, 1]]);
  for (const [index, track] of tracks.entries()) {
    const pid = pids.get(track.process) ?? pids.size + 1;
    const place = `"pid":${pid},"tid":${index + 1}`;
    if (!pids.has(track.process)) yield `,\n${naming('process_name', place, track.process)}`;
    pids.set(track.process, pid);
    yield `,\n${naming('thread_name', place, track.name)}`;
    const open: { position: Position; start: number }[] = [];
    let now = 0;
    let isAsync = false;
    const event = (phase: string, position: Position, tick: number, more: string) =>
      `,\n{"ph":"${phase}",${headOf(tree.label[position])}${tree.span[position]}},"ts":${(tick - firstTick) / ticksPerUs},${more},${place}}`;
    const asyncId = `"id":${index + 1}`;
    // Of two whole events with the same start and length, a viewer takes the first for the caller.
    const closeFrom = (depth: number): string[] => {
      const closed = open.splice(depth);
      return isAsync
        ? closed.reverse().map(({ position }) => event('e', position, now, asyncId))
        : closed.map(({ position, start }) => event('X', position, start, `"dur":${(now - start) / ticksPerUs}`));
    };
    const holds = (outer: Position, position: Position) => outer <= position && position < tree.after[outer];

    for (const block of track.blocks) {
      // A copy, since other requests decode blocks while this waits at a `yield`.
      const intervals = store.blocks.intervals(block).slice();
      for (let at = 0; at < intervals.length; at += 3) {
        const from = Math.max(intervals[at], measures.fromTick);
        const to = Math.min(intervals[at + 1], measures.toTick);
        const position = tree.position[intervals[at + 2]];
        if (from >= to || !(position < tree.size)) continue;
        const onlyElapses = cpu.selfUnits(position) === 0;
        // An event that stayed open across a pause would gain that time.
        const goesOn = from <= now && onlyElapses === isAsync;
        yield* closeFrom(goesOn ? open.findLastIndex((outer) => holds(outer.position, position)) + 1 : 0);
        isAsync = onlyElapses;
        for (const entered of pathTo(snapshot, position, open.at(-1)?.position)) {
          open.push({ position: entered, start: from });
          if (isAsync) yield event('b', entered, from, asyncId);
        }
        now = to;
      }
      source.done += 1 / blockCount;
    }
    yield* closeFrom(0);
  }
}

function* counterEvents<Series extends string>(
  { snapshot, range }: ExportSource,
  name: string,
  table: SampleTable<Series>,
  series: Series,
): Generator<string> {
  const origin = snapshot.firstTick / snapshot.ticksPerUs;
  const { first, end } = table.between(Math.max(origin, range?.from ?? 0), range?.to ?? Number.POSITIVE_INFINITY);
  const times = table.times().slice(first, end);
  const head = `,\n{"ph":"C","name":${JSON.stringify(name)},"pid":1,"tid":0,"ts":`;
  for (const [at, value] of table.series(series)?.slice(first, end).entries() ?? []) {
    if (Number.isFinite(value)) yield `${head}${Number((times[at] - origin).toFixed(3))},"args":{"value":${value}}}`;
  }
}

export function* chrome(source: ExportSource): Generator<string> {
  const { samples, counters, build } = source.snapshot.store;
  yield `{"traceEvents":[\n${naming('process_name', '"pid":1,"tid":0', source.name)}`;
  for (const [series, name] of Object.entries(SAMPLE_NAMES)) {
    yield* counterEvents(source, name, samples, series as keyof typeof SAMPLE_NAMES);
  }
  for (const [name, counter] of [...counters]) yield* counterEvents(source, name, counter, 'value');
  yield* counterEvents(source, 'Processes', build.resident, 'value');
  for (const { id, role, pid } of build.describe()?.processes ?? []) {
    for (const [kind, table] of Object.entries(build.memoryOf[id] ?? {})) {
      yield* counterEvents(source, `${role} ${pid} ${kind}`, table, 'value');
    }
  }
  yield* spanEvents(source, tracksOf(source));
  yield '\n]}\n';
}
