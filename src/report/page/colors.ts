/** A schedule has one colour throughout. They are Okabe and Ito's, which colour-blind readers can tell apart. */
export const SCHEDULE_COLORS: ReadonlyMap<string, string> = new Map([
  ['continuous', '#0072b2'],
  ['steps60', '#d55e00'],
  ['steps15', '#e69f00'],
  ['live', '#009e73'],
]);

/** For what happened, as against what was planned. */
export const INK = '#1b2430';
export const GREY = '#8a94a3';
export const ALARM = '#c1272d';

const FIRST = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#6f4e9c', '#8c6d31'];
const FURTHER = ['#b5c422', '#f7b6a0', '#1b5e20', '#b9a7f0', '#8fd9b6', '#880e4f', '#283593', '#e0359b'];
const PALETTE = [...FIRST, ...FURTHER];

/** A colour for any number of series. */
export function nthColor(index: number): string {
  return PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360} 50% ${index % 2 ? 38 : 55}%)`;
}

/** For a schedule of the user's own: one of those that the others leave. */
export function furtherColor(index: number): string {
  return nthColor(index === 0 ? 3 : index + 4);
}

/** Shades around one hue, of which neighbours differ. */
export function nthShade(hue: number, index: number, saturation: number): string {
  return `hsl(${hue + [0, -14, 14][index % 3]} ${saturation}% ${[46, 72, 36, 62, 82][index % 5]}%)`;
}
