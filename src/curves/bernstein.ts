import { mean } from '../support/numbers.js';

/** The Bernstein coefficients of one polynomial on [0, 1]. Its degree is one less than their number. */
export type Piece = readonly number[];

function between(left: number, right: number, t: number): number {
  return t === 1 ? right : left + t * (right - left);
}

/** The polynomial's polar form, by de Casteljau's algorithm. The first `late` levels take `to`, and the rest `from`. */
function blossom(piece: Piece, from: number, to: number, late: number): number {
  const points = piece.slice();
  for (let level = 0; level < piece.length - 1; level++) {
    const t = level < late ? to : from;
    for (let i = 0; i < piece.length - 1 - level; i++) points[i] = between(points[i], points[i + 1], t);
  }
  return points[0];
}

/** The same for a cubic, written out, since nearly every piece is one. */
function cubicBlossom(piece: Piece, first: number, second: number, third: number): number {
  const middle = between(piece[1], piece[2], first);
  const left = between(between(piece[0], piece[1], first), middle, second);
  return between(left, between(middle, between(piece[2], piece[3], first), second), third);
}

export function valueAt(piece: Piece, t: number): number {
  return piece.length === 4 ? cubicBlossom(piece, t, t, t) : blossom(piece, t, t, 0);
}

/** The values at both ends and each tenth between: every half minute of a sample. */
export function readings(piece: Piece): number[] {
  const values: number[] = [];
  for (let i = 0; i <= 10; i++) values.push(valueAt(piece, i / 10));
  return values;
}

/** The same polynomial over [from, to], rescaled to [0, 1]. */
export function subdivide(piece: Piece, from: number, to: number): Piece {
  if (piece.length !== 4) return piece.map((_, i) => blossom(piece, from, to, i));
  return [
    cubicBlossom(piece, from, from, from),
    cubicBlossom(piece, to, from, from),
    cubicBlossom(piece, to, to, from),
    cubicBlossom(piece, to, to, to),
  ];
}

/** The derivative, one degree lower, of a piece that spans `length` units of time. */
export function derivative(piece: Piece, length: number): Piece {
  const degree = piece.length - 1;
  const slopes = piece.slice(1);
  for (let i = 0; i < degree; i++) slopes[i] = (degree * (piece[i + 1] - piece[i])) / length;
  return slopes;
}

/** The running integral from `initial`, one degree higher, of a piece that spans `length` units of time. */
export function integral(piece: Piece, length: number, initial = 0): Piece {
  const result = [initial];
  for (let i = 0; i < piece.length; i++) result.push(result[i] + (piece[i] * length) / piece.length);
  return result;
}

export function constantPiece(value: number): Piece {
  return [value, value, value, value];
}

/** The same polynomial, written one degree higher. */
export function elevate(piece: Piece): Piece {
  const degree = piece.length;
  return [...piece, 0].map((own, i) => (i * (piece[i - 1] ?? 0) + (degree - i) * own) / degree);
}

/** The mean of what a piece has above `level`. Where it crosses, it is halved until the rest is below rounding. */
export function meanAbove(piece: Piece, level: number, halvings = 20): number {
  const above = mean(piece) - level;
  if (halvings === 0 || piece.every((value) => value >= level)) return Math.max(0, above);
  if (piece.every((value) => value <= level)) return 0;
  const half = (from: number): number => meanAbove(subdivide(piece, from, from + 0.5), level, halvings - 1);
  return (half(0) + half(0.5)) / 2;
}
