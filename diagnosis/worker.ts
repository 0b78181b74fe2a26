// What runs in the thread of each open trace.
import { serveTrace } from '../trace-store/session/worker.ts';
import { BuildQueries } from './queries.ts';

serveTrace(BuildQueries);
