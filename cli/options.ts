// Parsers for the values of flags. What they throw is wrong usage: exit status 2.
import { InvalidArgumentError } from 'commander';

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function amount(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) throw new InvalidArgumentError('Give a number, 0 or more.');
  return Number(text);
}

export function port(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('Give a port from 0 to 65535.');
  return Number(text);
}

/** Collects a repeated flag, each value as a browser would send it. */
export function origins(text: string, earlier: string[] = []): string[] {
  const origin = URL.canParse(text) ? new URL(text).origin : 'null';
  if (origin === 'null' || origin.includes('*')) {
    throw new InvalidArgumentError('Give one origin, such as http://localhost:3000.');
  }
  return [...earlier, origin];
}

/** With or without its sign: `5` or `5%`. */
export const percentage = (text: string): number => amount(text.replace(/%$/, ''));
