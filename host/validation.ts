import * as z from 'zod';
import { TraceError } from '../trace-store/index.ts';

/** A schema for every field of `Params`, optional ones too, so that a new field cannot be dropped unnoticed. */
export type Fields<Params> = { [Key in keyof Required<Params>]: z.ZodType<Params[Key]> };

export const objectOf = <Params>(fields: Fields<Params>) => z.object(fields) as unknown as z.ZodType<Params>;

/** Returns `value` as the schema's type, or throws the first fault, named by its place in `subject`. */
export function validated<Value>(schema: z.ZodType<Value>, value: unknown, subject: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new TraceError(`Bad ${subject}${path.length > 0 ? `, at ${path.join('.')}` : ''}: ${message}`);
}
