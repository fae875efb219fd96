/** A count with its noun, such as `1 sample`. Give `many` where adding an s will not do, as for `sample was`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
