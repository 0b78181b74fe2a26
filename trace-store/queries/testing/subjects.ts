import { boxesOf, view } from '../../testing/traces.ts';

export const onlyTransform = (queries, subject, measure = 'cpu', range = null) =>
  queries.ask('onlyTransform', { subject, name: '', measure, range });

/** The width of a flame graph of the subject's spans alone. */
export function widthOf(queries, subject, measure = 'cpu', range = null) {
  const { transform } = onlyTransform(queries, subject, measure, range);
  return boxesOf(queries, view({ measure, range, transforms: [transform] }))[0].value;
}
