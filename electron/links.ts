/** The only addresses that the app hands to a browser. */
export const LINKS = {
  tracingGuide: 'https://nextjs.org/docs/app/guides/local-development#turbopack-tracing',
  memoryGuide: 'https://nextjs.org/docs/app/guides/memory-usage',
} as const;

export const isKnownLink = (address: string): boolean => Object.values<string>(LINKS).includes(address);
