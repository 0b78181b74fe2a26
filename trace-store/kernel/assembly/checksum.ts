// Tells whether an index is as it was written. It finds accidents, not forgeries, at many times the speed of any hash
// that Node has.
import { mix } from './hash-table';

const SPREAD = memory.data<u32>([0x9e3779b1, 0x9e3779b1, 0x9e3779b1, 0x9e3779b1], 16);

/** Each step can be undone, so a change to one word always changes its sum. */
function mixFour(sums: v128, at: usize, spread: v128): v128 {
  const products = i32x4.mul(v128.xor(sums, v128.load(at)), spread);
  return v128.xor(products, i32x4.shr_u(products, 15));
}

function fold(hash: u64, sums: v128): u64 {
  return mix(mix(hash, i64x2.extract_lane(sums, 0)), i64x2.extract_lane(sums, 1));
}

/** 53 bits, of `length` bytes and the checksum of all before them. It writes up to 64 zeros behind them. */
export function checksum(bytes: usize, length: u32, before: f64): f64 {
  memory.fill(bytes + length, 0, 64);
  const spread = v128.load(SPREAD);
  // Four vectors of sums, so that no multiplication waits for the one before.
  let first = spread;
  let second = spread;
  let third = spread;
  let fourth = spread;
  for (let at = bytes; at < bytes + length; at += 64) {
    first = mixFour(first, at, spread);
    second = mixFour(second, at + 16, spread);
    third = mixFour(third, at + 32, spread);
    fourth = mixFour(fourth, at + 48, spread);
  }
  return <f64>(fold(fold(fold(fold(mix(mix(0, <u64>before), length), first), second), third), fourth) >> 11);
}
