import { DateTime } from 'luxon';

/** What stands where there is no number. */
export const NONE = '–';

/** With thousands marked, and without the sign of what rounds to zero. */
export function figure(value: number | null | undefined, digits = 0): string {
  if (typeof value !== 'number' || !Number.isFinite(value)) return NONE;
  const [whole, fraction] = Math.abs(value).toFixed(digits).split('.');
  const text = whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** A fraction as a signed percentage, such as −6.5%. */
export function change(fraction: number | undefined): string {
  const text = figure(fraction && 100 * fraction, 1);
  return text === NONE ? text : `${/^[\d,.]*[1-9]/.test(text) ? '+' : ''}${text}%`;
}

/** Such as 15 Jan 2024 06:00. The hour that the clocks repeat gets its offset. */
export function clockTime(time: number, zone: string): string {
  const local = DateTime.fromMillis(time, { zone, locale: 'en-US' });
  return local.toFormat(`d LLL yyyy HH:mm${local.getPossibleOffsets().length > 1 ? " 'UTC'ZZ" : ''}`);
}
