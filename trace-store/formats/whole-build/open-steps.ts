import type { BuildPhase } from '../../protocol/whole-build.ts';
import { PHASE_PRECEDENCE } from '../../protocol/whole-build-phases.ts';

/** Steps as the probe tells of them: when they open, and when they close. */
export class OpenSteps {
  readonly steps: BuildPhase[] = [];
  private readonly open = new Map<number, BuildPhase[]>();

  take(process: number, name: string, isOpen: boolean, at: number): void {
    const phase = PHASE_PRECEDENCE.find((known) => known === name);
    const open = this.open.get(process) ?? [];
    this.open.set(process, open);
    if (phase && isOpen) {
      open.push({ name: phase, from: at, to: Number.POSITIVE_INFINITY });
      this.steps.push(open[open.length - 1]);
    } else if (phase) {
      const index = open.findLastIndex((step) => step.name === phase);
      if (index >= 0) open.splice(index, 1)[0].to = at;
    }
  }

  /** A process that has ended leaves no step open. */
  close(process: number, at: number): void {
    for (const step of this.open.get(process) ?? []) step.to = at;
    this.open.delete(process);
  }
}
