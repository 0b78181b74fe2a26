// A recording as plain objects, for tests.
import { BuildQueries } from '../../../../diagnosis/queries.ts';
import { Pipeline } from '../../../session/pipeline.ts';
import { Store } from '../../../store/store.ts';
import { FILE_HEADER, FRAME, unpacked } from '../../recording/frames.ts';
import { FrameSplitter } from '../../recording/splitter.ts';

/** `chunk` bytes at a time, with a flush after each, as when the file grows. */
export async function storeOf(bytes, chunk = bytes.length) {
  const store = new Store();
  const pipeline = new Pipeline(store);
  for (let at = 0; at < bytes.length; at += chunk) {
    await pipeline.write(bytes.subarray(at, at + chunk));
    await pipeline.flush();
  }
  await pipeline.end();
  return store;
}

export async function readBuild(bytes, chunk) {
  const store = await storeOf(bytes, chunk);
  const queries = new BuildQueries(store);
  const summary = queries.ask('summary', {});
  const snapshot = store.snapshot();
  const cpu = snapshot.whole.column('cpu');
  const spans = [];
  for (let position = 1; position < snapshot.tree.size; position++) {
    const label = snapshot.tree.label[position];
    const [{ category, title: name }, args] = [
      store.labels.groupName(snapshot.group(position)),
      store.labels.args(label),
    ];
    const times = { from: snapshot.start(position), to: snapshot.end(position), cpuUs: cpu.self(position) };
    spans.push({
      category,
      name,
      args: Object.fromEntries(args),
      ...times,
      parent: spans[snapshot.tree.parent[position] - 1],
    });
  }
  // `ownUs` is a span's time with that of the calls that were sampled in it.
  for (const span of spans) span.ownUs = span.cpuUs;
  for (const span of [...spans].reverse())
    if (['call', 'garbage-collection'].includes(span.category)) span.parent.ownUs += span.ownUs;
  return { summary, facts: summary.build, spans, warnings: summary.warnings.map(({ kind }) => kind), queries };
}

/** Every frame's bytes, unpacked. */
export function textOfRecording(bytes) {
  let text = '';
  new FrameSplitter(0, (kind, payload) => {
    text += (kind === FRAME.packed ? unpacked(payload).payload : payload).toString('latin1');
  }).push(bytes.subarray(FILE_HEADER.length));
  return text;
}
