// Finds the labels that contain a searched string. `marks` has a byte for each string, which is not 0 if it matches.
import { cellOf } from './labels';
import { HAS_NAME_ARGUMENT, IN_HEAD, IN_NAME_ARGUMENT, IN_OTHER_ARGUMENT } from './layout';

/** For each label, writes where it has a match (the `IN_…` bits of layout.ts), and `verdictOfPlaces` for those bits. */
export function searchLabels(
  from: u32,
  to: u32,
  marks: usize,
  nameKey: u32,
  verdictOfPlaces: usize,
  places: usize,
  verdicts: usize,
): void {
  for (let label = from; label < to; label++) {
    const cell = cellOf(label);
    const isMarked = -u32(load<u8>(marks + cell.value) !== 0);
    let found = <u32>load<u8>(places + cell.previous);
    if (!cell.previous) found = IN_HEAD & (isMarked | -u32(load<u8>(marks + cell.key) !== 0));
    else {
      const isName = -(u32(cell.key === nameKey) & u32((found & HAS_NAME_ARGUMENT) === 0));
      found |=
        (HAS_NAME_ARGUMENT & isName) | (isMarked & ((IN_NAME_ARGUMENT & isName) | (IN_OTHER_ARGUMENT & ~isName)));
    }
    store<u8>(places + label, found);
    store<u8>(verdicts + label, load<u8>(verdictOfPlaces + found));
  }
}
