export { serialPeriods as serialStretches } from './serial-periods.ts';
