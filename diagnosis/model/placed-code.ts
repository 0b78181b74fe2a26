// Corrects where the sampled code belongs, from what the processes show.
import type { CodeTime, CodeTotal, CodeWait, RecordedBuild, RecordedCode } from '../../trace-store/protocol/index.ts';
import type { CodeUse } from './code.ts';
import { processesOfNext } from './scripts.ts';

/** A package such as esbuild calls back when its own program answers, so no stack then has the line that set it to work. */
function withCaller(time: CodeTime, startedChildren: CodeWait[]): CodeTime & CodeUse {
  if (time.own || time.work || time.library === null) return time;
  const start = startedChildren.find(({ target, process }) => target === time.library && process === time.process);
  if (!start) return time;
  const { own, outermostOwn, library, libraryFunction } = start;
  return { ...time, own, outermostOwn, library, libraryFunction, callbacksOf: time.library };
}

export function placedCode({ code, processes }: RecordedBuild): RecordedCode {
  const ofNext = processesOfNext(processes);
  // What ran beside Next.js, or only waited for it as npm does, is no part of the phase that went on meanwhile.
  const inPhase = <Use extends CodeTotal>(use: Use): Use => (ofNext.has(use.process) ? use : { ...use, phase: null });
  const startedChildren = code.waits.filter(({ kind, own }) => kind === 'child' && own);
  const times = code.times.map((time) => inPhase(withCaller(time, startedChildren)));
  return { ...code, times, waits: code.waits.map(inPhase) };
}
