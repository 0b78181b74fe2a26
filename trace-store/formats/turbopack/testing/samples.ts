import { encodeTrace } from '../../../../fixtures/rows.mjs';

export function turbopackSample(version) {
  const task = (step) => {
    const time = 1000 + 100 * step;
    const id = version === 0 ? 2n ** 63n + BigInt(step) : step + 2;
    const thread = 1 + (step % 2);
    const heap = [4000 * (step + 1), 9 * (step + 1), 100 * step, step];
    const values = { name: `[project]/é-${step}.js`, cached: step === 1, size: -step, ratio: 0.5 };
    const rows = [
      { type: 'start', time, id, parent: 1, name: 'turbo_tasks::function', values },
      { type: 'enter', time, id, thread },
      ...(version === 0 ? [{ type: 'counters', time: time + 5, thread, heap }] : []),
      { type: 'event', time: time + 20, parent: id, values: { name: 'note', duration: 3 } },
      { type: 'exit', time: time + 50, id, thread, heap: version === 1 ? heap : undefined },
      { type: 'record', id, values: { result: step } },
      { type: 'end', time: time + 60, id },
      {
        type: 'sample',
        time: time + 70,
        memory: 1e9 + step,
        pressure: step,
        ...(version === 1 && { footprint: 2e9, workers: 2 }),
      },
    ];
    // A thread's buffer may be written before the one that holds its span's start.
    return step === 2 ? [rows[1], rows[0], ...rows.slice(2)] : rows;
  };
  const build = { type: 'start', time: 900, id: 1, name: 'build' };
  const base = version === 1 ? [{ type: 'base', time: 900 }] : [];
  return Buffer.from(
    encodeTrace(version, [...base, build, ...[0, 1, 2, 3, 4].flatMap(task), { type: 'end', time: 2000, id: 1 }]),
  );
}

export const SAMPLES = { 'turbopack v0': turbopackSample(0), 'turbopack v1': turbopackSample(1) };
