// V8's sampling profilers for time and for the heap, through a session in the same thread. That opens no port and answers
// at once. And unlike a session from another thread, it does not make Node print a line about a debugger as it exits.
import type { HeapProfiler, Profiler, Session } from 'node:inspector';
import { type Stack, StackTable } from './frames.ts';
import { nowUs } from './log.ts';
import { stacksInTree } from './stacks.ts';

/** On Windows, V8 keeps a core busy to time any interval of less than 100 ms. */
const SAMPLE_EVERY_US = process.platform === 'win32' ? 110_000 : 10_000;
const SAMPLE_EVERY_BYTES = 2 ** 20;

export interface Sample {
  at: number;
  state: 'running' | 'collecting' | 'idle';
  /** While it is collecting garbage, that of the sample before. */
  stack: Stack;
}

export class Profilers {
  private readonly inspector: typeof import('node:inspector') = require('node:inspector');
  private readonly session: Session = new this.inspector.Session();
  private profilesStarted = 0;
  private finished: Profiler.Profile | null = null;
  private lastStack: Stack = [];
  /** The heap's profile has no URL for code that was evaluated, as `next dev` does after an edit. The other profile has. */
  private readonly urlOfScript = new Map<string, string>();

  constructor() {
    const { session } = this;
    session.connect();
    session.on('Profiler.consoleProfileFinished', ({ params }) => {
      this.finished = params.profile;
    });
    session.post('Profiler.enable');
    session.post('Profiler.setSamplingInterval', { interval: SAMPLE_EVERY_US });
    session.post('HeapProfiler.startSampling', { samplingInterval: SAMPLE_EVERY_BYTES });
    this.startProfile();
  }

  /** Those since the last call. */
  takeSamples(): Sample[] {
    // With no profile open, V8 would forget all compiled code, and take 50 ms to list it again. So the next starts first.
    const title = `spanscope ${this.profilesStarted}`;
    this.startProfile();
    const endedAt = nowUs();
    this.inspector.console.profileEnd(title);
    if (!this.finished) return [];
    const { nodes, samples = [], timeDeltas = [], startTime, endTime } = this.finished;
    this.finished = null;
    for (const { callFrame } of nodes)
      if (callFrame.scriptId !== '0') this.urlOfScript.set(callFrame.scriptId, callFrame.url);
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const nodeOf = (id: number) => byId.get(id) as Profiler.ProfileNode;
    const stackOf = stacksInTree(
      new Map(nodes.flatMap((node) => (node.children ?? []).map((child) => [nodeOf(child), node]))),
    );
    let at = endedAt - (endTime - startTime);
    return samples.map((id, index): Sample => {
      at += timeDeltas[index];
      const { functionName } = nodeOf(id).callFrame;
      if (functionName === '(garbage collector)') return { at, state: 'collecting', stack: this.lastStack };
      this.lastStack = stackOf(nodeOf(id));
      return { at, state: functionName === '(idle)' ? 'idle' : 'running', stack: this.lastStack };
    });
  }

  /** What is still alive, by the stack that allocated it. V8 first collects all garbage, which takes a while. */
  liveAllocations(): { stack: Stack; bytes: number }[] {
    const nodes: HeapProfiler.SamplingHeapProfileNode[] = [];
    this.session.post('HeapProfiler.getSamplingProfile', (_error, result) => {
      if (result) nodes.push(result.profile.head);
    });
    const parents = new Map<HeapProfiler.SamplingHeapProfileNode, HeapProfiler.SamplingHeapProfileNode>();
    for (const node of nodes) {
      node.callFrame.url ||= this.urlOfScript.get(node.callFrame.scriptId) ?? '';
      for (const child of node.children) {
        parents.set(child, node);
        nodes.push(child);
      }
    }
    const stackOf = stacksInTree(parents);
    // Most of a stack's frames are left out, so many nodes have the same stack.
    const table = new StackTable();
    const live: { stack: Stack; bytes: number }[] = [];
    for (const node of nodes.filter(({ selfSize }) => selfSize > 0)) {
      const index = table.indexOf(stackOf(node));
      live[index] = { stack: stackOf(node), bytes: (live[index]?.bytes ?? 0) + node.selfSize };
    }
    return live;
  }

  stop(): void {
    this.session.disconnect();
  }

  private startProfile(): void {
    this.inspector.console.profile(`spanscope ${++this.profilesStarted}`);
  }
}
