// Another tool's plan for the same system, which the report sets beside the twin's.
import { z } from 'zod';
import { SourceDocument } from './document.js';
import type { Fault } from './faults.js';
import { name } from './fields.js';
import { reservoirsOf, type System } from './system.js';
import { unknownId } from './unknown-id.js';

const byId = z.record(z.string(), z.array(z.number())).default({});

const otherPlan = z.strictObject({
  name,
  knots: z.array(z.iso.datetime({ offset: true }).transform((text) => Date.parse(text))).min(2),
  /** By plant: its mean output in each interval. */
  mw: byId,
  /** By reservoir: its volume at each knot. */
  volumeMm3: byId,
  /** Per interval: what the markets paid, less what was bought. */
  income: z.array(z.number()).optional(),
});
export type OtherPlan = z.output<typeof otherPlan>;

function* shapeFaults({ knots, mw, volumeMm3, income }: OtherPlan, system: System): Generator<Fault> {
  const unordered = knots.findIndex((knot, i) => i > 0 && knot <= knots[i - 1]);
  if (unordered > 0) yield { path: ['knots', unordered], message: 'must come after the knot before it' };
  const counted = (path: string[], { length }: readonly number[], wanted: number): Fault[] =>
    length === wanted ? [] : [{ path, message: `has ${length} entries, but the knots call for ${wanted}` }];
  for (const [key, lists] of Object.entries({ mw, volumeMm3 })) {
    for (const [id, values] of Object.entries(lists)) {
      yield* unknownId([key, id], id, 'plant', reservoirsOf(system));
      yield* counted([key, id], values, knots.length - Number(key === 'mw'));
    }
  }
  if (income) yield* counted(['income'], income, knots.length - 1);
}

export function readOtherPlan(file: string, system: System): OtherPlan {
  const document = new SourceDocument(file);
  const plan = document.parse(otherPlan, document.value);
  const faults = [...shapeFaults(plan, system)];
  if (faults.length > 0) throw document.error(faults);
  return plan;
}
