// The meaning of a Turbopack trace, worked out in the plainest way: an object a span and a list of every interval.

export function bruteForce(rows) {
  const spans = new Map();
  const spanOf = (id) =>
    spans.get(id) ?? spans.set(id, { children: [], intervals: [], heap: [], args: [], start: Infinity }).get(id);
  const root = Object.assign(spanOf(0), { start: 0 });
  const threads = new Map();
  const begin = (span, parentId, start, fields) => {
    const parent = spanOf(parentId ?? 0);
    Object.assign(span, fields, { parent, start: Math.min(span.start, start), args: [...fields.args, ...span.args] });
    parent.start = Math.min(parent.start, start);
    parent.children.push(span);
  };
  const asText = (values) => Object.entries(values).map(([key, value]) => [key, String(value)]);

  for (const row of rows) {
    if (row.type === 'start') {
      const fields = { key: String(row.id), name: row.name, category: row.category, waits: row.name === 'blocking' };
      begin(spanOf(row.id), row.parent, row.time, { ...fields, args: asText(row.values) });
    } else if (row.type === 'record') {
      spanOf(row.id).args.push(...asText(row.values));
    } else if (row.type === 'event') {
      const { name, duration, ...values } = row.values;
      const span = spanOf(values.n);
      begin(span, row.parent, row.time - duration, { key: values.n, name, category: 'event', args: asText(values) });
      span.intervals.push({ from: row.time - duration, to: row.time, span });
    } else if (row.thread !== undefined) {
      const thread = threads.get(row.thread) ?? threads.set(row.thread, { stack: [] }).get(row.thread);
      const top = thread.stack.length > 0 ? spanOf(thread.stack.at(-1)) : null;
      const counters = row.type === 'counters';
      const heap = counters ? row.heap.map((sum, at) => sum - (thread.counters ?? row.heap)[at]) : row.heap;
      if (heap) top?.heap.push({ at: row.time, bytes: heap[0], count: heap[0] > 0 ? heap[1] : 0, freed: heap[2] });
      if (counters) {
        thread.counters = row.heap;
        continue;
      }
      top?.intervals.push({ from: thread.time, to: row.time, span: top, thread: row.thread });
      thread.time = row.time;
      if (row.type === 'enter') thread.stack.push(row.id);
      else if (thread.stack.includes(row.id)) thread.stack.splice(thread.stack.lastIndexOf(row.id), 1);
    }
  }

  const all = [...spans.values()].filter((span) => span !== root);
  const running = all.filter((span) => !span.waits).flatMap((span) => span.intervals);
  let knownSlices = null;
  /** Time cut wherever anything starts or stops. */
  const slices = () => {
    const moments = () => [...new Set(running.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
    knownSlices ??= moments().flatMap((to, at, all) => {
      const from = all[at - 1];
      return at === 0 ? [] : { from, to, running: running.filter((one) => one.from <= from && one.to >= to) };
    });
    return knownSlices;
  };
  const below = (span) => span.children.flatMap((child) => [child, ...below(child)]);
  const endOf = (span) => Math.max(span.start, ...span.intervals.map(({ to }) => to), ...span.children.map(endOf));

  function self(span, range = { from: 0, to: Infinity }) {
    const heapBefore = (field, time) => sum(span.heap, (figures) => (figures.at < time ? figures[field] : 0));
    const lessOverhead = (field, overhead) =>
      Math.max(0, heapBefore(field, range.to) - overhead) - Math.max(0, heapBefore(field, range.from) - overhead);
    const corrected = (within) =>
      sum(slices(), (slice) => {
        const own = sum(slice.running, (interval) => Number(interval.span === span));
        return own && (overlap(slice, within) * own) / slice.running.length;
      });
    const count = Number(span.start >= range.from && span.start < range.to);
    const tookNoTime = span.children.length === 0 && corrected({ from: 0, to: Infinity }) === 0;
    const allocations = lessOverhead('bytes', 32);
    const deallocations = heapBefore('freed', range.to) - heapBefore('freed', range.from);
    return {
      cpu: span.waits ? 0 : sum(span.intervals, (interval) => overlap(interval, range)),
      duration: tookNoTime ? count * 0.01 : corrected(range),
      allocations,
      allocationCount: lessOverhead('count', 4),
      deallocations,
      persistent: Math.max(0, allocations - deallocations),
      liveHeap: 0,
      count,
    };
  }

  return { root, spans: all, running, slices, below, endOf, self };
}

export const sum = (items, of) => items.reduce((total, item) => total + of(item), 0);
export const overlap = (a, b) => Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));

export const titleOf = ({ name, args }) => [name, ...(args.find(([key]) => key === 'name')?.slice(1) ?? [])].join(' ');

/** The groups of these sibling spans, each with its members (direct recursion included) and the groups below it. */
export function aggregate(siblings) {
  const withRepeats = (span) => [span, ...span.children.filter(({ name }) => name === span.name).flatMap(withRepeats)];
  return [...new Set(siblings.map(({ name }) => name))].map((name) => {
    const members = siblings.filter((span) => span.name === name).flatMap(withRepeats);
    const below = members.flatMap(({ children }) => children).filter((child) => child.name !== name);
    return { name, members, children: aggregate(below) };
  });
}

/** The span's name, then its callers' from the nearest, with consecutive repeats among the callers merged. */
export function callersOf(span) {
  const callers = [];
  for (let at = span.parent; at.parent; at = at.parent) if (callers.at(-1) !== at.name) callers.push(at.name);
  return [span.name, ...callers];
}
