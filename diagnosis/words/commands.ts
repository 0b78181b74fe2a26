/** Turbopack records why each task ran only when it is asked to. */
export const HOW_TO_RECORD_TASKS = 'spanscope record --tasks -- next dev';
