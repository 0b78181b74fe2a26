const nextSpan = (name, id, parentId, timestamp, duration, tags = {}, traceId = 'a1') => ({
  name,
  duration,
  timestamp,
  id,
  parentId,
  tags,
  startTime: 1790000000000,
  traceId,
});
const NEXTJS = [
  [nextSpan('compilé', 3, 2, 20, 30, { page: '/café', hot: true }), nextSpan('handle-request', 2, 1, 10, 60)],
  [nextSpan('memory-usage', 4, 2, 65, 10, { 'memory.rss': '900', 'memory.heapUsed': '400' })],
  [nextSpan('next-dev', 1, undefined, 0, 100)],
  [nextSpan('next-build', '1', undefined, 200, 50, {}, 'b2')],
]
  .map((line) => `${JSON.stringify(line)}\n`)
  .join('');

export const SAMPLES = {
  nextjs: NEXTJS,
  'nextjs, restarted': `${NEXTJS}${JSON.stringify([
    nextSpan('client', 9, 2, 1790000000000050, 5),
    nextSpan('next-dev', 1, undefined, 300, 100),
    nextSpan('next-dev', 1, undefined, 300, 100),
  ])}\n`,
  'nextjs in UTF-16': Buffer.from(`\ufeff${NEXTJS}`, 'utf16le'),
  'nextjs in a code fence': Buffer.from(`My trace:\n\`\`\`json\n${NEXTJS}\`\`\`\n`),
};
