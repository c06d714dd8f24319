/** The shortest chain of imports that leads from a file back to itself, starting with that file. */
function circleThrough(start: string, imports: ReadonlyMap<string, readonly string[]>): string[] | undefined {
  // A breadth-first search: a Map's iterator also visits the entries that are added as it goes.
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const imported of imports.get(file) ?? []) {
      if (imported === start) return chain;
      if (!chains.has(imported)) chains.set(imported, [...chain, imported]);
    }
  }
  return undefined;
}

/** Circles of imports, enough of them to name every file that is in one. `imports` gives what each file imports. */
export function importCircles(imports: ReadonlyMap<string, readonly string[]>): string[][] {
  const circles: string[][] = [];
  for (const file of [...imports.keys()].sort()) {
    const circle = circles.some((known) => known.includes(file)) ? undefined : circleThrough(file, imports);
    if (circle) circles.push(circle);
  }
  return circles;
}
