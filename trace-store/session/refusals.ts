import { TraceError } from '../base/errors.ts';
import { EMPTY_FILE } from '../formats/format.ts';
import { READABLE_FORMATS } from '../formats/list.ts';

const unpack = (archive: string) => `This is ${archive}, not a trace. Unpack it, and open the trace inside.`;

/** What people open by mistake, by its first bytes read as Latin-1. */
const MISTAKES: [RegExp, string][] = [
  [
    /^\s*(<!--.*?-->\s*)*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|meta|script|title|div)\b/is,
    'This is an HTML page, not a trace: probably a sign-in or error page saved in place of the download. ' +
      'Sign in and download the trace again.',
  ],
  [
    /^\s*<[?a-z!]/i,
    'This is an XML or HTML document, not a trace: probably the answer to a download that failed or whose link ' +
      'expired. Download the trace again.',
  ],
  [/^PK[^ -~]{2}/, unpack('a zip archive')],
  [/^.{257}ustar/s, unpack('a tar archive')],
  [/^7z\xbc\xaf/, unpack('a 7-Zip archive')],
  [/^Rar![^ -~]/, unpack('a RAR archive')],
  [/^BZh[1-9]1AY/, 'This file is compressed with bzip2, which Spanscope does not read. Run bunzip2 on it first.'],
  [/^[^ -~]"M[^ -~]/, 'This file is compressed with LZ4, which Spanscope does not read. Run unlz4 on it first.'],
  [
    /^version https:\/\/git-lfs/,
    'This is a Git LFS pointer, not the trace that it stands for. Run "git lfs pull" to fetch the trace.',
  ],
  [
    /^PERFILE2/,
    'This is a Linux perf recording, which Spanscope does not read. Open it with "perf report" or in the Firefox Profiler.',
  ],
  [
    /^v8-version,/,
    'This is a V8 log from "node --prof", which Spanscope does not read. Record with "node --cpu-prof" instead.',
  ],
  [/^(\x89PNG|\xff\xd8\xff|GIF8|%PDF-)/, 'This is a picture or a PDF, not a trace. Open the trace file itself.'],
  [
    /^\s*[!-~].*\n\s*(\[\s*)?\{\s*"/s,
    'This file has other text before its JSON. Remove the lines above the first "[" or "{", and open it again.',
  ],
];

/** A Perfetto trace is a run of protobuf field 1: the byte 0x0a, a length, and a packet of that length. */
function isPerfetto(head: Uint8Array): boolean {
  let at = 0;
  while (at < head.length) {
    if (head[at++] !== 0x0a) return false;
    let length = 0;
    for (let scale = 1; at < head.length; scale *= 128) {
      length += (head[at] & 0x7f) * scale;
      if (head[at++] < 0x80) break;
    }
    at += length;
  }
  // Text can begin with a line break too, but has no control characters.
  return head.some((byte) => byte < 9 || (byte > 13 && byte < 32));
}

/** Says what a file of no known format is, as far as its first bytes tell. */
export function refusal(head: Uint8Array): TraceError {
  const text = Buffer.from(head).toString('latin1');
  if (text.trim() === '') return new TraceError(EMPTY_FILE);
  if (head.every((byte) => byte === 0)) {
    return new TraceError(
      'The file begins with nothing but zero bytes, as a crash or an unfinished download leaves. Record or download it again.',
    );
  }
  const mistake = MISTAKES.find(([pattern]) => pattern.test(text));
  if (mistake) return new TraceError(mistake[1]);
  if (isPerfetto(head)) {
    return new TraceError(
      'This is a Perfetto protobuf trace, which Spanscope does not read. Convert it with "traceconv json", or open it at ui.perfetto.dev.',
    );
  }
  return new TraceError(`This file is in no format that Spanscope knows. ${READABLE_FORMATS}`);
}
