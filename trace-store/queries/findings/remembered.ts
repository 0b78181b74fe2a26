/** Works a thing out once for each owner, and keeps it for as long as that owner lives. */
export function remembered<Owner extends object, Value>(workOut: (owner: Owner) => Value): (owner: Owner) => Value {
  const known = new WeakMap<Owner, Value>();
  return (owner) => {
    if (!known.has(owner)) known.set(owner, workOut(owner));
    return known.get(owner) as Value;
  };
}
