// Next.js's JSON trace as one part of a larger trace: a recording, or a project's two traces joined.
import type { TraceBuilder } from '../../store/builder.ts';
import { counted, FaultCount } from '../common/fault-count.ts';
import { runAll, type Steps } from '../common/steps.ts';
import type { FormatReader } from '../format.ts';
import { JsonSplitter } from '../json/splitter.ts';
import { NextDialect, type NextPlacement } from './nextjs.ts';

/** Reads the bytes of a `.next/trace` into a trace that has been described. It refuses nothing. */
export function openNextJson(builder: TraceBuilder, placement: NextPlacement): FormatReader {
  const dialect = new NextDialect(builder, placement);
  const damage = new FaultCount(
    'damaged-next-json',
    (count, where) =>
      `Next.js's JSON trace is damaged in ${counted(count, 'place')}, ${where} of it. The rest was read.`,
  );
  const splitter = new JsonSplitter({
    kindOf: () => 'skip',
    record: (_key, record) => dialect.add(record),
    number() {},
    value() {},
    damaged: (offset) => damage.add(offset),
    oversized: (offset) => damage.add(offset),
    misencoded() {},
  });
  function* settle(): Steps {
    splitter.flush();
    yield* dialect.settle();
    damage.report(builder);
  }
  const flush = () => runAll(settle());
  return { resumable: true, push: (bytes) => splitter.push(bytes), settle, flush, end: flush };
}
