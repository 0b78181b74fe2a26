// The parts into which an amount of memory is divided, and the tree that they make.
import { groupedBy, sumOf } from '../../../trace-store/base/lists.ts';
import type { HolderName, MemoryHolder } from '../../../trace-store/protocol/index.ts';

export interface Claim {
  /** From the outermost holder to the innermost. No claim's path is the start of another's. */
  path: HolderName[];
  bytes: number;
}

export const rest = (name: string): HolderName => ({ kind: 'rest', name });

export const bytesOf = (claims: Claim[]): number => sumOf(claims, ({ bytes }) => bytes);

/** In whole bytes. Claims are estimates, so if they ask for more than there is, all give up the same share. */
export function fitted(claims: Claim[], roomBytes: number): Claim[] {
  const scale = Math.min(1, Math.max(0, roomBytes) / bytesOf(claims));
  return claims.map(({ path, bytes }) => ({ path, bytes: Math.floor(bytes * scale) })).filter(({ bytes }) => bytes > 0);
}

/** Adds up to exactly `totalBytes`: what the claims leave goes to a holder called `restName`. */
export function filled(claims: Claim[], totalBytes: number, restName: string): Claim[] {
  const fitting = fitted(claims, totalBytes);
  const bytes = totalBytes - bytesOf(fitting);
  return bytes > 0 ? [...fitting, { path: [rest(restName)], bytes }] : fitting;
}

export function treeOf(name: HolderName, claims: Claim[], depth = 0): MemoryHolder {
  const deeper = claims.filter(({ path }) => path.length > depth);
  const children = [...groupedBy(deeper, ({ path }) => path[depth].name).values()].map((own) =>
    treeOf(own[0].path[depth], own, depth + 1),
  );
  return { ...name, bytes: bytesOf(claims), bytesBefore: 0, children: children.sort((a, b) => b.bytes - a.bytes) };
}
