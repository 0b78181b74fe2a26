import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { TraceError } from '../base/errors.ts';
import { read } from '../formats/testing/read.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const SIGN_IN = '\n<!-- proxy -->\n<!DOCTYPE html><html><body>Sign in</body></html>';

test.each([
  ['nothing', '', /empty/],
  ['blank lines', '\r\n\r\n', /empty/],
  ['many blank lines', '\n'.repeat(2000), /empty/],
  ['a gzip of nothing', gzipSync(''), /empty/],
  ['zeros', Buffer.alloc(4096), /zero bytes/],
  ['a sign-in page', SIGN_IN, /HTML page.*download/],
  ['a sign-in page, compressed and in UTF-16', gzipSync(Buffer.from(`\ufeff${SIGN_IN}`, 'utf16le')), /HTML page/],
  ['an expired link', '<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>', /XML.*expired/],
  ["a server's error", '{"message":"Not Found","status":"404"}', /error message/],
  ['a zip', latin1('PK\x03\x04\x14\0\0\0\x08\0'), /zip archive.*Unpack/],
  [
    'a tar.gz',
    gzipSync(Buffer.concat([latin1('trace'.padEnd(257, '\0')), latin1('ustar'), Buffer.alloc(800)])),
    /tar archive/,
  ],
  ['bzip2', latin1('BZh91AY&SY\x01\x02'), /bunzip2/],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00', /git lfs pull/],
  ['a heap snapshot', '{"snapshot":{"meta":{"node_fields":["type"]}},"nodes":[1,2,3]}', /heap snapshot.*DevTools/],
  ['a heap snapshot with its keys sorted', '{"edges":[1],"nodes":[1,2,3],"snapshot":{}}', /heap snapshot/],
  [
    'an old CPU profile with a damaged tree',
    '{"head":{"functionName":"f","id":NaN},"samples":[1]}',
    /damaged at or after byte 8, and its call tree/,
  ],
  ['an old CPU profile cut in its tree', '{"head":{"functionName":"f","chil', /cut off/],
  ['other JSON with a head', '{"head":{"vars":[]},"results":{}}', /no format/],
  ['a Perfetto trace', latin1('\x0a\x04\x40\x01\x50\x02\x0a\x02\x40\x07'), /Perfetto.*traceconv/],
  ['a Perfetto trace whose first length is a brace', latin1(`\x0a{"${'\x01'.repeat(122)}\x0a\x02\x40\x07`), /Perfetto/],
  ['a newer Turbopack trace', 'TRACEv7\0\0\0', /v7.*Update/],
  ['a newer heaptrack file', 'v 20000 4\n', /format 4/],
  ['a raw heaptrack file', 'v 10400 3\nx 8 /bin/app\n', /--interpret/],
  ['package.json', '{"name":"app","version":"1.0.0"}', /no format.*It reads/],
  ['a list of other things', '[{"a":1},{"a":2}]', /no format/],
  ['JSON cut in its first event', '[{"ph":"X","na', /cut off/],
  ['a trace under a command', '$ cat .next/trace\n[{"name":"a"}]', /text before its JSON/],
  ['a log', '[12:00:01] Starting the build\n', /no format/],
])('%s is named for what it is', async (_, content, message) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TraceError);
  expect(error.message).toMatch(message);
});
