import { z } from 'zod';
import { type Fault, faultList, firstFaults, keyName } from '../scenario/faults.js';
import type { Lasting } from '../scenario/notices.js';
import { orderFault } from '../scenario/order-checks.js';
import { orderTerms } from '../scenario/orders.js';
import { findUnit } from '../scenario/outages.js';
import { checkSchema } from '../scenario/schema-faults.js';
import type { System } from '../scenario/system.js';
import { unknownId } from '../scenario/unknown-id.js';
import { InputError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { total } from '../support/numbers.js';
import { byteCounts, decodeText, readBytes } from '../support/text-file.js';
import { isoTime } from '../support/time.js';
import { type Entry, entriesOf, KINDS, SECTIONS, type Section } from './kinds.js';
import { type NestedPlant, nested, unnested } from './nesting.js';
import type { Plan } from './plan.js';
import { type Route, routeSchema, routesOf } from './routes.js';

const curve = z.array(z.array(z.number()).length(4, 'must hold four coefficients'));

const time = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));
const ENTRIES: Record<Entry, z.ZodType> = {
  curve,
  flow: curve.optional(),
  state: curve.optional(),
  atKnots: z.array(z.number()),
  perInterval: z.array(z.number()).optional(),
};

const generator = z.object({
  mw: curve,
  dischargeM3s: curve,
  commitment: curve.optional(),
  calledCommitment: curve.optional(),
  reserveUpMw: curve.optional(),
  reserveDownMw: curve.optional(),
  calledMw: curve.optional(),
  rampMw: curve.optional(),
  deliveryMw: curve.optional(),
});

function sectionSchema(section: Section): z.ZodType {
  const keys = Object.entries(entriesOf(section)).map(([key, entry]) => [key, ENTRIES[entry]]);
  if (section === 'reserves')
    return z.record(z.string(), z.object(Object.fromEntries(keys)).catchall(curve)).optional();
  const nests = section === 'hydro' && { generators: z.record(z.string(), generator).optional() };
  const members = z.record(z.string(), z.object({ ...Object.fromEntries(keys), ...nests }));
  if (section === 'areas') return members;
  if (section === 'tunnels') return members.optional();
  return KINDS[section].always ? members.default({}) : members.optional();
}

const lasting = {
  unit: z.string(),
  from: time,
  to: time.optional(),
  announced: time.optional(),
  withdrawn: time.optional(),
};

const planSchema = z.object({
  version: z.literal(1, 'must be 1, the only format that this release reads'),
  steps: z.literal(true).optional(),
  stepMinutes: z.number().positive().optional(),
  knots: z.array(time).min(2),
  ...(Object.fromEntries(SECTIONS.map((section) => [section, sectionSchema(section)])) as {
    [Name in Section]: z.ZodType<Plan[Name]>;
  }),
  outages: z.array(z.object({ ...lasting, maxMw: z.number().min(0) })).optional(),
  orders: z.array(z.object({ ...lasting, ...orderTerms.shape })).optional(),
  routes: z.array(routeSchema).optional(),
});

function withTimesAsText({ unit, from, to, announced, withdrawn, ...terms }: Lasting): object {
  const times = Object.entries({ from, to, announced, withdrawn }).map(([key, when]) => [
    key,
    when === undefined ? when : isoTime(when),
  ]);
  return { unit, ...terms, ...Object.fromEntries(times) };
}

/** The text of `plan.json`, in parts, since a long dispatch does not fit in one string. */
export function* planText(plan: Plan, system?: System): Generator<string> {
  const head = {
    version: 1,
    steps: plan.steps,
    stepMinutes: plan.stepMinutes,
    knots: plan.knots.map(isoTime),
    outages: plan.outages?.map(withTimesAsText),
    orders: plan.orders?.map(withTimesAsText),
    routes: system?.hydro.length ? routesOf(system) : undefined,
  };
  yield JSON.stringify(head).slice(0, -1);
  for (const section of SECTIONS.filter((name) => plan[name])) {
    yield `,\n"${section}":{`;
    for (const [i, [id, curves]] of Object.entries(
      section === 'hydro' ? nested(plan) : (plan[section] ?? {}),
    ).entries()) {
      yield `${i > 0 ? ',' : ''}\n${JSON.stringify(id)}:${JSON.stringify(curves)}`;
    }
    yield '}';
  }
  yield '}\n';
}

/** What makes it no plan of any system. */
function* shapeFaults(plan: Plan): Generator<Fault> {
  const unordered = plan.knots.findIndex((knot, i) => i > 0 && knot <= plan.knots[i - 1]);
  if (unordered > 0) yield { path: ['knots', unordered], message: 'must come after the knot before it' };
  for (const section of SECTIONS) {
    for (const [id, curves] of Object.entries(plan[section] ?? {})) {
      for (const [key, { length }] of Object.entries<readonly unknown[]>(curves)) {
        const wanted = plan.knots.length - (entriesOf(section)[key] === 'atKnots' ? 0 : 1);
        if (length !== wanted)
          yield {
            path: [section, id, key],
            message: `has ${length} entries, but the knots call for ${wanted}`,
          };
      }
    }
  }
}

/** What makes it no plan of this system. */
function* planFaults(plan: Plan, system: System): Generator<Fault> {
  for (const [i, order] of (plan.orders ?? []).entries()) {
    const found = findUnit(system, order.unit);
    const fault =
      'fault' in found ? ['unit', found.fault] : orderFault(system, { ...order, unit: found.unit });
    if (fault) yield { path: ['orders', i, fault[0]], message: fault[1] };
  }
  for (const section of SECTIONS) {
    for (const { id } of system[section] ?? []) {
      if (!Object.hasOwn(plan[section] ?? {}, id))
        yield { path: [section, id], message: 'is missing; is this the plan of another system?' };
    }
    for (const id of Object.keys(plan[section] ?? {}))
      yield* unknownId([section, id], id, 'id', system[section] ?? []);
  }
  yield* shapeFaults(plan);
}

/** The marks by which a plan's contents are counted, with the limit of each. */
const COUNTED = [
  { marks: '[', most: LIMITS.planLists, what: 'lists' },
  { marks: ',', most: LIMITS.planValues, what: 'values' },
  { marks: '{:', most: LIMITS.planKeys, what: 'keys' },
];

/** The file's text, unless parsing it would exhaust the heap, which no program can recover from. */
function boundedText(file: string): string {
  const found = COUNTED.map(() => 0);
  const bytes = readBytes(file, LIMITS.planBytes, (piece) => {
    const counts = byteCounts(piece);
    for (const [i, { marks, most, what }] of COUNTED.entries()) {
      found[i] += total([...Buffer.from(marks)].map((mark) => counts[mark]));
      if (found[i] > most)
        throw new InputError(`${file}: more than ${most} ${what}, which is the limit; check a shorter run`);
    }
  });
  return decodeText(file, bytes).text;
}

/** Reads a `plan.json` or `dispatch.json` without its system. `faultsOf` says what is checked beyond its keys. */
export function readPlanAlone(file: string, faultsOf = shapeFaults): { plan: Plan; routes?: Route[] } {
  const text = boundedText(file);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new InputError(`${file}: not valid JSON: ${messageOf(cause)}`, { cause });
  }
  const refusal = (faults: readonly Fault[]): InputError =>
    faultList(faults, (path) => `${file}: ${keyName(path)}`);
  const parsed = checkSchema(planSchema, json);
  if ('faults' in parsed) throw refusal(parsed.faults);
  const { version: _, routes, ...written } = parsed.data;
  const plan = { ...written, ...unnested(written.hydro as Record<string, NestedPlant>) };
  const faults = firstFaults(faultsOf(plan));
  if (faults.length > 0) throw refusal(faults);
  return { plan, routes };
}

/** Reads a `plan.json` or `dispatch.json`, and checks that it has a whole curve for everything in the system. */
export function readPlan(file: string, system: System): Plan {
  return readPlanAlone(file, (plan) => planFaults(plan, system)).plan;
}
