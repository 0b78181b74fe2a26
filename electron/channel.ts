/** The one IPC channel: msgpackr-encoded messages of `protocol/host.ts`, both ways. */
export const IPC_CHANNEL = 'spanscope';
