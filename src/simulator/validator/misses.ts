import { type Piece, readings } from '../../curves/bernstein.js';

/** By how much a limit is passed at instants spread over a sample. A value below zero keeps it. */
export type Miss = readonly [limit: string, amounts: readonly number[]];

export function below(limit: string, least: number | undefined, piece: () => Piece): Miss[] {
  return least ? [[limit, readings(piece()).map((value) => least - value)]] : [];
}

export function above(limit: string, most: number | undefined, piece: () => Piece): Miss[] {
  return most === undefined ? [] : [[limit, readings(piece()).map((value) => value - most)]];
}
