// Tells whether an index is as it was written. It finds accidents, not forgeries, at several times the speed of any hash
// that Node has.
import { mix } from './hash-table';

/** 53 bits, of `length` bytes and the checksum of all before them. It writes up to 32 zeros behind them. */
export function checksum(bytes: usize, length: u32, before: f64): f64 {
  memory.fill(bytes + length, 0, 32);
  // Four sums, so that no multiplication waits for the one before.
  let first = <u64>before;
  let second = <u64>length;
  let third: u64 = 1;
  let fourth: u64 = 2;
  for (let at = bytes; at < bytes + length; at += 32) {
    first = mix(first, load<u64>(at));
    second = mix(second, load<u64>(at, 8));
    third = mix(third, load<u64>(at, 16));
    fourth = mix(fourth, load<u64>(at, 24));
  }
  return <f64>(mix(mix(mix(mix(0, first), second), third), fourth) >> 11);
}
