export { type Naming, restOf } from './cost-sums.ts';
