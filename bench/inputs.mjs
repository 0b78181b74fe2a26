// Makes the benchmark's inputs: scaled copies of the real fixtures, and synthetic traces of awkward shapes.
import { closeSync, createReadStream, createWriteStream, existsSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { fixtureBytes, fixtureRows } from '../fixtures/index.mjs';
import { ByteWriter, header, RowWriter } from '../fixtures/rows.mjs';

/** `produce` gets a function that writes one row. A file that is there already is used as it is. */
function traceFile(path, version, produce) {
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  const file = openSync(`${path}.partial`, 'w');
  const out = new ByteWriter();
  const writer = new RowWriter(version, out);
  out.raw(header(version));
  produce((row) => {
    writer.write(row);
    if (out.length > 1 << 22) writeSync(file, out.take());
  });
  writeSync(file, out.take());
  closeSync(file);
  renameSync(`${path}.partial`, path);
  return path;
}

const PAUSE_BETWEEN_COPIES_US = 1000;

/** Exits for the spans that are still entered when the rows end. They come at each thread's last moment, and add no time. */
function closingRows(rows) {
  const threads = new Map();
  for (const { type, thread, id, time } of rows) {
    if (type !== 'enter' && type !== 'exit') continue;
    if (!threads.has(thread)) threads.set(thread, { stack: [] });
    const { stack } = Object.assign(threads.get(thread), { time });
    if (type === 'enter') stack.push(id);
    else if (stack.includes(id)) stack.splice(stack.lastIndexOf(id), 1);
  }
  return [...threads].flatMap(([thread, { stack, time }]) =>
    stack.reverse().map((id) => ({ type: 'exit', time, id, thread })),
  );
}

/**
 * The fixture run `copies` times, one after another. Each run has ids, times and module paths of its own, so that
 * nothing is shared that a real trace of that size would not share.
 */
export function scaledTrace(folder, name, copies) {
  const version = Number(fixtureBytes(name).toString('latin1', 6, 7));
  return traceFile(join(folder, `${name}-x${copies}.bin`), version, (write) => {
    const original = [...fixtureRows(name)];
    const rows = original.concat(closingRows(original));
    const highest = (field) => rows.reduce((most, row) => Math.max(most, row[field] ?? 0), 0);
    const [idStep, timeStep] = [highest('id'), highest('time') + PAUSE_BETWEEN_COPIES_US];
    const finalCounters = new Map(rows.flatMap((row) => (row.type === 'counters' ? [[row.thread, row.heap]] : [])));
    for (let copy = 0; copy < copies; copy++) {
      const inCopy = ([key, value, type]) => [
        key,
        type === 0 ? value.replace('[project]/', `[project]/p${copy}/`) : value,
        type,
      ];
      for (const {
        type,
        time,
        id,
        parent,
        thread,
        heap,
        values,
        name,
        category,
        memory,
        pressure,
        footprint,
        workers,
      } of rows) {
        const counters = type === 'counters' && finalCounters.get(thread);
        write({
          type,
          time: time + copy * timeStep,
          id: id && id + copy * idStep,
          parent: parent && parent + copy * idStep,
          thread,
          heap: counters ? heap.map((figure, at) => figure + copy * counters[at]) : heap,
          values: values?.map(inCopy),
          name,
          category,
          memory,
          pressure,
          footprint,
          workers,
        });
      }
    }
  });
}

export async function gzipped(path) {
  if (!existsSync(`${path}.gz`)) {
    await pipeline(createReadStream(path), createGzip(), createWriteStream(`${path}.partial`));
    renameSync(`${path}.partial`, `${path}.gz`);
  }
  return `${path}.gz`;
}

const SPANS_PER_BUFFER = 2000;

/** `spans` below one parent, shared out over `threads` that all run at once and each write through a buffer. */
export function shapedTrace(folder, { spans, threads = 2, switches = 1, stringsPerSpan = 0 }) {
  return traceFile(join(folder, `shape-${spans}-${threads}-${switches}-${stringsPerSpan}.bin`), 1, (write) => {
    write({ type: 'start', time: 0, id: 1, name: 'build' });
    for (let span = 0; span < spans; span++) {
      const buffer = Math.floor(span / SPANS_PER_BUFFER);
      const thread = 1 + (buffer % threads);
      const place = Math.floor(buffer / threads) * SPANS_PER_BUFFER + (span % SPANS_PER_BUFFER);
      const [id, time] = [span + 2, place * switches * 20 + thread];
      const values = Array.from({ length: stringsPerSpan }, (_, at) => [
        at ? `key${at}` : 'name',
        `[project]/m${span}/${at}.js`,
      ]);
      write({ type: 'start', time, id, parent: 1, name: `step ${span % 7}`, values });
      for (let turn = 0; turn < switches; turn++) {
        write({ type: 'enter', time: time + turn * 20, id, thread });
        write({ type: 'exit', time: time + turn * 20 + 5 + ((span + turn) % 13), id, thread, heap: [800, 9, 320, 4] });
      }
      write({ type: 'end', time: time + switches * 20, id });
    }
  });
}
