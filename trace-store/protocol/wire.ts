// The build without `eval`, which the content security policy forbids.
import { Packr } from 'msgpackr/index-no-eval';

const packr = new Packr({ moreTypes: true, useRecords: false, encodeUndefinedAsNil: false });

/** A copy, since msgpackr hands out views of one large buffer, all of which IPC would send. */
export const encodeMessage = (message: unknown): Uint8Array<ArrayBuffer> => new Uint8Array(packr.pack(message));

export const decodeMessage = (bytes: Uint8Array): unknown => packr.unpack(bytes);
