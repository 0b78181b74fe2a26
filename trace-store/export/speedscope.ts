// speedscope's own format: one sampled profile, in which each stack is a sample weighted by its own time.
import { version } from '../../package.json';
import { withRoom } from '../base/arrays.ts';
import { displayName } from '../store/records/labels.ts';
import type { ExportSource } from './source.ts';
import { nameKeys, stacksOf, weighsBytes } from './stacks.ts';

const SCHEMA = 'https://www.speedscope.app/file-format-schema.json';

export function* speedscope(source: ExportSource): Generator<string> {
  const { snapshot } = source;
  const name = JSON.stringify(source.name);
  const unit = weighsBytes(snapshot) ? 'bytes' : 'microseconds';
  yield `{"$schema":"${SCHEMA}","exporter":"spanscope@${version}","name":${name},`;
  yield `"profiles":[{"type":"sampled","name":${name},"unit":"${unit}","samples":[`;

  const keyOf = nameKeys(snapshot);
  const frames = new Map<number, number>();
  const frameLabels: number[] = [];
  const paths: string[] = [];
  let weights = new Float64Array(0);
  let count = 0;
  for (const { depth, label, weight } of stacksOf(source)) {
    const frame = frames.get(keyOf(label)) ?? frameLabels.push(label) - 1;
    frames.set(keyOf(label), frame);
    paths[depth] = depth === 0 ? `${frame}` : `${paths[depth - 1]},${frame}`;
    if (weight === 0) continue;
    yield `${count > 0 ? ',' : ''}\n[${paths[depth]}]`;
    weights = withRoom(weights, count + 1);
    weights[count++] = weight;
  }

  yield '\n],"weights":[';
  let total = 0;
  for (let at = 0; at < count; total += weights[at++]) yield `${at > 0 ? ',' : ''}${weights[at]}`;
  yield `],"startValue":0,"endValue":${total}}],"shared":{"frames":[`;
  for (const [at, label] of frameLabels.entries()) {
    yield `${at > 0 ? ',' : ''}\n{"name":${JSON.stringify(displayName(snapshot.store.labels.name(label)))}}`;
  }
  yield '\n]}}\n';
}
