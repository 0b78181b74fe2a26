// A trace that was copied out of a bug report, with the Markdown code fence around it and perhaps some prose.

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const isMark = (byte: number) => byte === 0x60 || byte === 0x7e;
const isInLanguageName = (byte: number) => /[\w+.-]/.test(String.fromCharCode(byte));

export const hasCodeFence = (head: Uint8Array): boolean =>
  !head.includes(0) && /^[ \t]*(```|~~~)/m.test(Buffer.from(head).toString('latin1'));

/** Keeps what is inside fences. All else becomes blanks, so that a warning's offset is still that in the file. */
export function withoutCodeFences(): (bytes: Uint8Array) => Uint8Array {
  let place: 'prose' | 'language' | 'code' = 'prose';
  /** Backticks or tildes in a row, held back until it is known whether they are a fence. */
  let marks: number[] = [];
  /**
   * Whether a fence may begin here: at a line's start, or straight after JSON, since people often omit that line break.
   */
  let mayFence = true;
  return (bytes) => {
    const out = Buffer.alloc(marks.length + bytes.length, SPACE);
    let length = 0;
    for (const byte of bytes) {
      if (mayFence && isMark(byte)) {
        marks.push(byte);
        continue;
      }
      if (marks.length > 0) {
        if (marks.length >= 3) place = place === 'prose' ? 'language' : 'prose';
        else if (place === 'code') out.set(marks, length);
        length += marks.length;
        marks = [];
      }
      if (place === 'language' && !isInLanguageName(byte)) place = 'code';
      if (place === 'code' || byte === LINE_FEED) out[length] = byte;
      length++;
      const closesJson = place === 'code' && (byte === 0x5d || byte === 0x7d);
      mayFence = byte === LINE_FEED || closesJson || (mayFence && byte <= SPACE);
    }
    return out.subarray(0, length);
  };
}
