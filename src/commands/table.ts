import { readPlanAlone } from '../plan/plan-file.js';
import { zone } from '../scenario/fields.js';
import { InputError } from '../support/errors.js';
import { checkMinutes, tableText, USUAL_MINUTES } from '../table/table-text.js';

export interface TableOptions {
  /** The length of a period. */
  readonly minutes?: number;
  /** An IANA zone. By default UTC. */
  readonly timezone?: string;
}

/** A `plan.json` or `dispatch.json` as CSV, in parts. */
export function table(
  file: string,
  { minutes = USUAL_MINUTES, timezone = 'UTC' }: TableOptions = {},
): Iterable<string> {
  checkMinutes('--minutes', minutes);
  const { error } = zone.safeParse(timezone);
  if (error) throw new InputError(`--timezone: ${error.issues[0].message}`);
  const { plan, routes } = readPlanAlone(file);
  return tableText(plan, { minutes, timezone, routes });
}
