/** Gives the items one at a time, and then the last one for ever. */
export function sequence<Item>(items: readonly Item[], owner: string): () => Item {
  if (items.length === 0) throw new TypeError(`fakeNet: ${owner} needs at least one thing to do.`);
  let index = 0;
  return () => items[Math.min(index++, items.length - 1)]!;
}
