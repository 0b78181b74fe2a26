import { findSamples } from './find-samples.ts';

export { fortySpans } from './find-samples.ts';

export const { all: SAMPLES, texts: TEXT_SAMPLES } = await findSamples();
