// Makes sentences of remedies, once for the terminal, the reports and the window.
import type { Remedy, RemedyStep } from '../../trace-store/protocol/explain.ts';

const literal = (value: string | number | boolean): string => (typeof value === 'string' ? `'${value}'` : `${value}`);

function clauseOf(step: RemedyStep): string {
  switch (step.kind) {
    case 'set option':
      return `set ${step.option} to ${literal(step.value)} in next.config`;
    case 'add to option':
      return `add ${literal(step.item)} to ${step.option} in next.config`;
    case 'add to json list':
      return `add "${step.item}" to "${step.key}" in ${step.file}`;
    case 'add line':
      return `add the line ${step.text} to ${step.file}${step.line === null ? '' : ` as line ${step.line}`}`;
    case 'remove file':
      return `delete ${step.file}`;
    case 'run apart':
      return `run "${step.command}" as a step of its own`;
    case 'by hand':
      return step.file === null ? step.how : `edit ${step.file}: ${step.how}`;
  }
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

function sentencesOf({ steps, onlyIf, givesUp }: Remedy, index: number): string {
  const clauses = steps
    .map((step, at) => (at > 0 && at === steps.length - 1 ? 'and ' : '') + clauseOf(step))
    .join(', ');
  const change = `${onlyIf ? `if ${onlyIf}, ` : ''}${clauses}.`;
  const opened = index === 0 ? capitalised(change) : `Or${onlyIf ? ',' : ''} ${change}`;
  return givesUp ? `${opened} The catch: ${givesUp}.` : opened;
}

export const adviceOf = (remedies: Remedy[]): string => remedies.map(sentencesOf).join(' ');
