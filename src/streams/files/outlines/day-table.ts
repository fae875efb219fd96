// A table of one day, with the date in its corner and the times of day along its header.
import { datesWithin, parseStamp, type Stamp } from '../times/stamp.js';

export interface DayTable {
  /** The corner. */
  readonly head: string;
  readonly dates: readonly [Stamp];
}

/** Such a table has a row for each series, so a longer text is something else. */
const LONGEST = 2 ** 20;

/** Nothing unless the rows below the header are all a name and plain numbers, so that none has a date of its own. */
export function dayTable(text: string, delimiter: string): DayTable | undefined {
  if (text.length > LONGEST) return undefined;
  const header = new RegExp(
    `^([^${delimiter}\\n]*)(?:[${delimiter}]\\d\\d?:\\d\\d){3,}[${delimiter}]?\\n`,
  ).exec(text);
  const dates = datesWithin(header?.[1] ?? '');
  const date = dates.length === 1 && parseStamp(dates[0].date);
  if (!header || !date) return undefined;
  const row = new RegExp(`^([^${delimiter}]*)(?:[${delimiter}]-?(?:\\d{1,7}(?:\\.\\d+)?)?)*$`);
  const undated = (line: string): boolean => {
    const name = row.exec(line)?.[1];
    return name !== undefined && !(/\d\d/.test(name) && datesWithin(name).length > 0);
  };
  return text.slice(header[0].length).split('\n').every(undated)
    ? { head: header[1], dates: [date] }
    : undefined;
}
