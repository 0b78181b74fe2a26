// Places in source files, as an editor or a terminal can open them.

interface Place {
  path: string;
  line: number | null;
}

const NAMED_PLACES = 4;

export const placeOf = ({ path, line }: Place): string => (line === null ? path : `${path}:${line}`);

/** `a.js:1, b.js:4 and 9 more`. */
export function placesOf(places: Place[]): string {
  const more = places.length - NAMED_PLACES;
  const names = more > 1 ? [...places.slice(0, NAMED_PLACES).map(placeOf), `${more} more`] : places.map(placeOf);
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' and ');
}
