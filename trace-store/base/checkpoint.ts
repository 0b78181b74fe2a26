// Lets a long query give way to a newer request. Queries are synchronous, so between passes they call `checkpoint`.
// What they had finished stays cached.

export class Superseded extends Error {}

let isSuperseded: (() => boolean) | null = null;

export function checkpoint(): void {
  if (isSuperseded?.()) throw new Superseded('A newer request replaced this one.');
}

export function givingWay<Answer>(to: () => boolean, work: () => Answer): Answer {
  isSuperseded = to;
  try {
    checkpoint();
    return work();
  } finally {
    isSuperseded = null;
  }
}
