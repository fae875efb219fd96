import { mean } from '../support/numbers.js';

/** The Bernstein coefficients of one polynomial on [0, 1]. Its degree is one less than their number. */
export type Piece = readonly number[];

/** The polynomial's polar form, by de Casteljau's algorithm with one parameter per level. */
function blossom(piece: Piece, parameterAt: (level: number) => number): number {
  const points = [...piece];
  for (let level = 0; level < piece.length - 1; level++) {
    const t = parameterAt(level);
    for (let i = 0; i < piece.length - 1 - level; i++) {
      points[i] = t === 1 ? points[i + 1] : points[i] + t * (points[i + 1] - points[i]);
    }
  }
  return points[0];
}

export function valueAt(piece: Piece, t: number): number {
  return blossom(piece, () => t);
}

/** The values at both ends and each tenth between: every half minute of a sample. */
export function readings(piece: Piece): number[] {
  return Array.from({ length: 11 }, (_, i) => valueAt(piece, i / 10));
}

/** The same polynomial over [from, to], rescaled to [0, 1]. */
export function subdivide(piece: Piece, from: number, to: number): Piece {
  return piece.map((_, i) => blossom(piece, (level) => (level < i ? to : from)));
}

/** The derivative, one degree lower, of a piece that spans `length` units of time. */
export function derivative(piece: Piece, length: number): Piece {
  const degree = piece.length - 1;
  return piece.slice(1).map((next, i) => (degree * (next - piece[i])) / length);
}

/** The running integral from `initial`, one degree higher, of a piece that spans `length` units of time. */
export function integral(piece: Piece, length: number, initial = 0): Piece {
  const result = [initial];
  for (const [i, coefficient] of piece.entries()) {
    result.push(result[i] + (coefficient * length) / piece.length);
  }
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
