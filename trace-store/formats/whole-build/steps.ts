// The steps of a build, from which its phases are made.
import { type BuildPhase, type BuildProcess, PROCESS_ROLE } from '../../protocol/whole-build.ts';
import { PHASE_PRECEDENCE } from './phases.ts';

/** Collects the probe's reports of steps opening and closing. */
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

/**
 * Without the probe, the steps are those of Next.js's trace. A build that died before it wrote them still has
 * Turbopack's start, and its type checker's life.
 */
export function unprobedSteps(
  traced: BuildPhase[],
  processes: BuildProcess[],
  turbopackStartedAt: number | null,
): BuildPhase[] {
  const steps = [...traced];
  const lacks = (name: string) => !traced.some((step) => step.name === name);
  const withRole = (role: string) => processes.filter((process) => process.role === role);
  if (withRole(PROCESS_ROLE.next).length === 0 || withRole(PROCESS_ROLE.devServer).length > 0) return steps;
  const checkers = withRole(PROCESS_ROLE.typeChecker);
  if (lacks('compile') && turbopackStartedAt !== null) {
    const later = [...checkers, ...withRole(PROCESS_ROLE.worker)].filter(({ from }) => from > turbopackStartedAt);
    steps.push({ name: 'compile', from: turbopackStartedAt, to: Math.min(...later.map(({ from }) => from)) });
  }
  if (lacks('type check')) for (const { from, to } of checkers) steps.push({ name: 'type check', from, to });
  return steps;
}
