// A PyPSA network as its file holds it, whichever format that is.

/** A value that is left out is `''` or NaN. */
export type Cell = string | number;

/** One kind of component, such as `generators`. */
export interface Table {
  readonly names: readonly string[];
  /** By attribute: a cell for each name. */
  readonly columns: ReadonlyMap<string, readonly Cell[]>;
  /** By attribute, and then by name: a value for each snapshot. Each is read only if it is needed. */
  readonly series: ReadonlyMap<string, () => ReadonlyMap<string, ArrayLike<number>>>;
}

export interface Source {
  /** For errors. */
  readonly path: string;
  /** The network's own attributes, such as `name`. */
  readonly attributes: ReadonlyMap<string, Cell>;
  /** By column, such as `snapshot` and `stores`: a cell for each snapshot. */
  readonly snapshots: ReadonlyMap<string, readonly Cell[]>;
  readonly tables: ReadonlyMap<string, Table>;
}

/** Nothing for text that is no number. As pandas writes them, a blank is NaN, and a flag is `True` or `False`. */
export function numberIn(cell: Cell): number | undefined {
  if (typeof cell === 'number') return cell;
  const plain = cell.trim() === '' ? Number.NaN : Number(cell);
  if (!Number.isNaN(plain)) return plain;
  const word = cell.trim().toLowerCase();
  const known = new Map([
    ...['', 'nan'].map((own) => [own, Number.NaN] as const),
    ['true', 1],
    ['false', 0],
    ['inf', Infinity],
    ['-inf', -Infinity],
  ]);
  return known.get(word);
}
