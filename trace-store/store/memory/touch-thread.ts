// The other end of column-order.ts. It ends when no column is left to claim.
import { workerData } from 'node:worker_threads';
import { roomy, touched } from '../../base/arrays.ts';
import { type ColumnWork, SENT, UNCLAIMED } from './page-touching.ts';

const { port, counters, length } = workerData as ColumnWork;

while (Atomics.sub(counters, UNCLAIMED, 1) > 0) {
  const column = touched(roomy(Float64Array, length));
  port.postMessage(column, [column.buffer as ArrayBuffer]);
  Atomics.add(counters, SENT, 1);
  Atomics.notify(counters, SENT);
}
