// Unsigned JSON numbers without an exponent. As in json-scan.ts, 0 means giving up.
import { POINT } from './json-scan';

const ZEROS: u64 = 0x3030303030303030;

/** The number that was read last: its whole part, and its thousandths. */
export let whole: i64 = 0;
export let thousandths: u32 = 0;

function areDigits(bytes: u64): bool {
  return !((bytes | (bytes + 0x7676767676767676)) & 0x8080808080808080);
}

/** The value of eight decimal digits, with the first in the lowest byte. */
function valueOfDigits(digits: u64): u64 {
  const pairs = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

export function readWhole(start: usize): usize {
  let at = start;
  let value: u64 = 0;
  for (let eight = load<u64>(at) ^ ZEROS; areDigits(eight); eight = load<u64>(at) ^ ZEROS) {
    value = value * 100_000_000 + valueOfDigits(eight);
    at += 8;
  }
  for (let digit = <u32>load<u8>(at) - 0x30; digit < 10; digit = <u32>load<u8>(++at) - 0x30) value = value * 10 + digit;
  whole = value;
  return at === start || at - start > 16 || value >> 53 ? 0 : at;
}

export function readNumber(start: usize): usize {
  let at = readWhole(start);
  thousandths = 0;
  if (!at || load<u8>(at) !== POINT) return at;
  let fraction: u32 = 0;
  let worth: u32 = 1000;
  for (let digit = <u32>load<u8>(++at) - 0x30; digit < 10; digit = <u32>load<u8>(++at) - 0x30) {
    fraction += digit * worth;
    worth /= 10;
  }
  thousandths = (fraction + 5) / 10;
  return at;
}
