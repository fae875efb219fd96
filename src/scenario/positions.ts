type Items = readonly { readonly id: string }[];

const indexes = new WeakMap<Items, ReadonlyMap<string, number>>();

/** The position of the first item with that id, or −1. The list must not change, since it is indexed once. */
export function positionIn(items: Items, id: string | undefined): number {
  const index = indexes.get(items) ?? new Map(items.map((item, i) => [item.id, i] as const).reverse());
  indexes.set(items, index);
  return id === undefined ? -1 : (index.get(id) ?? -1);
}
