import assert from 'node:assert';
import { BuildQueries } from '../diagnosis/queries.ts';
import { TraceError } from '../trace-store/base/errors.ts';
import { findSamples } from '../trace-store/formats/testing/find-samples.ts';
import { read } from '../trace-store/formats/testing/read.ts';
import type { Pipeline } from '../trace-store/session/pipeline.ts';
import { Store } from '../trace-store/store/store.ts';
import { CheckingBuilder } from './checking-builder.ts';
import { mutate, randomFrom } from './mutate.ts';

/** A store costs twenty times what reading a small text does, and a decompressor more still: they get fewer turns. */
const TURNS_BY_NAME: Record<string, number> = {
  gzip: 1,
  zstd: 1,
  xz: 1,
  recording: 4,
  'turbopack v0': 100,
  'turbopack v1': 100,
};

const seeds = findSamples().then(({ all, texts }) => ({
  seedBytes: Object.values(all),
  turns: Object.entries(all).flatMap(([name, seed]) => {
    const isText = name in texts;
    return Array(TURNS_BY_NAME[name] ?? (isText ? 100 : 13)).fill({ name, seed, isText });
  }),
}));

export async function inputNumber(number: number) {
  const { seedBytes, turns } = await seeds;
  const random = randomFrom(Math.imul(number, 0x9e3779b1));
  const { name, seed, isText } = turns[number % turns.length];
  const bytes = mutate(seed, seedBytes, isText, random);
  const cuts = Array.from({ length: random(3) }, () => random(bytes.length + 1));
  const afterEach = ([null, 'flush', 'end'] as const)[random(3)];
  // Turbopack's decoder is in the store's kernel, as is the quick way for trace events. Of the rest, a share goes through the store and its queries too.
  const checksOnly =
    (isText || name.startsWith('nextjs in')) &&
    !/TRACEv|SPANSCOPEv/.test(bytes.toString('latin1', 0, 16)) &&
    random(name.startsWith('chrome') ? 10 : 100) > 0;
  return { name, bytes, cuts, afterEach, checksOnly, asksAll: random(5) === 0 };
}

/** The same for each look at a store, so that later answers are carried over from earlier ones. */
const queriesOf = new WeakMap<Store, BuildQueries>();

function ask(store: Store, asksAll: boolean): void {
  const queries = queriesOf.get(store) ?? new BuildQueries(store);
  queriesOf.set(store, queries);
  const summary = queries.ask('summary', {});
  for (const [key, value] of Object.entries(summary)) {
    assert(typeof value !== 'number' || (Number.isFinite(value) && value >= 0), `${key} is ${value}`);
  }
  if (!asksAll) return;
  const { start: from, end: to } = summary;
  queries.ask('querySpans', { depth: 4 });
  queries.ask('top', {});
  queries.ask('explain', {});
  queries.ask('concurrency', { from, to, parts: 8 });
  const shown = queries.ask('tracks', { range: null }).slice(0, 8);
  const tracks = shown.map(({ key }) => ({ track: key, firstRow: 0, rowCount: 20 }));
  queries.ask('timeline', { from, to, pixels: 50, tracks, search: { text: '' }, selected: -1 });
}

/** Turbopack inputs in a row share a store, each as a run of its own, as in a recording. */
export const INPUTS_A_STORE = 50;
let shared: Store | null = null;

function nextRun(): Store {
  shared ??= new Store();
  shared.kernel.call.beginTurbopackRun(0);
  return shared;
}

/** Throws if reading the input does anything but open it or refuse it. */
export async function tryInput(number: number): Promise<'opened' | 'refused'> {
  const { bytes, cuts, afterEach, checksOnly, asksAll } = await inputNumber(number);
  if (shared && number % INPUTS_A_STORE === 0) {
    ask(shared, true);
    shared = null;
  }
  const isRun = bytes.toString('latin1', 0, 6) === 'TRACEv';
  const afterPiece = async (pipeline: Pipeline, growing: { store: Store }) => {
    if (!afterEach) return;
    await pipeline[afterEach]();
    if (!checksOnly && (!isRun || asksAll)) ask(growing.store, asksAll);
  };
  let store: Store;
  try {
    store = await read(bytes, cuts, afterPiece, () =>
      checksOnly ? new CheckingBuilder() : isRun ? nextRun() : new Store(),
    );
  } catch (error) {
    if (error instanceof TraceError && error.constructor === TraceError) return 'refused';
    throw error;
  }
  if (!checksOnly && !isRun) ask(store, asksAll);
  return 'opened';
}
