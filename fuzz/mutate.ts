/** Mulberry32. An input is a function of its number, so any find can be made again. */
export function randomFrom(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) % below;
  };
}

const latin1 = (text: string) => Buffer.from(text, 'latin1');

const BINARY_PIECES = [
  '\0',
  '\x01',
  '\x7f',
  '\x80',
  '\xff\xff\xff\xff\x0f',
  `${'\xff'.repeat(7)}\x0f`,
  `${'\xff'.repeat(9)}\x01`,
  '\0'.repeat(40),
].map(latin1);
const TEXT_PIECES = [...'{}[]",:\\\n ', '\\u', '\\ud800', '{"a":', '\xef\xbb\xbf'].map(latin1);
const VALUES = (
  '0 1 2 3 -1 0.0005 1e9 1e15 1e308 1e999 -1e15 9007199254740993 4294967296 ffffffffffffffffff NaN null true [] {} [[]] "" ' +
  '"__proto__" "constructor" "(root)" "B" "E" "X" "b" "e" "n" "C" "P" "I" "M" "CpuProfile" "Profile" "memory-usage" "samples" "nodes" "head"'
).split(' ');

/** One to four changes. Text mostly gets changes that leave it well formed, to reach past the syntax. */
export function mutate(seed: Buffer, others: Buffer[], isText: boolean, random: (below: number) => number): Buffer {
  const pick = <Item>(items: Item[]) => items[random(items.length)];
  let bytes = seed;
  const splice = (at: number, length: number, piece: Uint8Array) =>
    Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + length)]);
  const part = (source: Buffer) => source.subarray(random(source.length + 1)).subarray(0, 1 + random(200));

  const changeBytes: ((at: number) => Buffer)[] = [
    (at) => splice(at, 1, Uint8Array.of(random(256))),
    (at) => splice(at, 1, Uint8Array.of(random(9))),
    (at) => splice(at, 1, Uint8Array.of(bytes[at] ^ (1 << random(8)))),
    (at) => splice(at, random(2), pick(isText ? TEXT_PIECES : BINARY_PIECES)),
    (at) => splice(at, 1 + random(60), Buffer.alloc(0)),
    (at) => splice(at, 0, part(bytes)),
    (at) => splice(at, random(60), part(pick(others))),
    (at) => splice(at, 0, Buffer.concat(Array(1 + random(40)).fill(bytes.subarray(at, at + 1 + random(30))))),
    (at) => bytes.subarray(0, at),
  ];
  /** Puts something else in place of the next match. */
  const swap = (pattern: RegExp, replacement: (text: string, found: string) => string) => (at: number) => {
    const text = bytes.toString('latin1');
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    return found ? splice(found.index, found[0].length, latin1(replacement(text, found[0]))) : bytes;
  };
  const value = /(?<=[:[, ])("[^"]*"|-?[\da-f.]+\b)/g;
  const record = /\{"[^{}]*\},|(?<=\n).*\n/g;
  const changeText = [
    swap(value, () => pick(VALUES)),
    swap(value, (text) => pick(text.match(value) ?? VALUES)),
    swap(/\d+/g, (_, found) => String(Number(found) + random(41) - 20)),
    swap(record, () => ''),
    swap(record, (text, found) => pick(text.match(record) ?? VALUES) + found),
  ];

  for (let changes = 1 + random(4); changes > 0; changes--) {
    bytes = pick(isText && random(4) > 0 ? changeText : changeBytes)(random(bytes.length + 1));
  }
  return bytes;
}
