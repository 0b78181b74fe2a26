// `npm run dev` takes the arguments of `npm start`.
import { install } from './set-up.mjs';

install();
await (await import('./dev/watch.mjs')).develop();
