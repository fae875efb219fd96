import { z } from 'zod';
import { InputError, messageOf } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type Fault, keyName } from '../scenario/document.js';
import type { Outage } from '../scenario/outages.js';
import type { System } from '../scenario/system.js';
import { unknownId } from '../scenario/system-checks.js';
import { readText } from '../text-file.js';
import { isoTime } from '../time.js';
import { type Plan, SECTIONS } from './plan.js';
import { AT_KNOTS } from './splice.js';

const curve = z.array(z.array(z.number()).length(4, 'must hold four coefficients'));

const time = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));
const reserves = z.object({ reserveUpMw: curve.optional(), reserveDownMw: curve.optional() });
const unit = reserves.extend({ mw: curve });

const planSchema = z.object({
  version: z.literal(1, 'must be 1, the only format that this release reads'),
  steps: z.literal(true).optional(),
  knots: z.array(time).min(2),
  areas: z.record(
    z.string(),
    reserves.extend({ loadMw: curve, shortfallMw: curve, pricePerMwh: curve.optional() }),
  ),
  thermal: z.record(z.string(), unit.extend({ commitment: curve.optional() })).default({}),
  cables: z.record(z.string(), unit).default({}),
  hydro: z
    .record(
      z.string(),
      unit.extend({
        commitment: curve.optional(),
        dischargeM3s: curve,
        bypassM3s: curve,
        spillM3s: curve,
        overflowM3s: curve.optional(),
        volumeMm3: z.array(z.number()),
        correctionMm3: z.array(z.number()).optional(),
        waterValuePerMm3: curve.optional(),
      }),
    )
    .default({}),
  renewables: z.record(z.string(), unit.extend({ availableMw: curve })).optional(),
  batteries: z.record(z.string(), unit.extend({ energyMwh: z.array(z.number()) })).optional(),
  pumps: z.record(z.string(), unit).optional(),
  outages: z
    .array(
      z.object({
        unit: z.string(),
        from: time,
        to: time.optional(),
        maxMw: z.number().min(0),
        announced: time.optional(),
        withdrawn: time.optional(),
      }),
    )
    .optional(),
});

function outageJson({ unit, maxMw, ...times }: Outage): object {
  const written = Object.entries(times).map(([key, when]) => [
    key,
    when === undefined ? when : isoTime(when),
  ]);
  return { unit, maxMw, ...Object.fromEntries(written) };
}

/** The text of `plan.json`, in parts, since a long dispatch does not fit in one string. */
export function* planText(plan: Plan): Generator<string> {
  const head = {
    version: 1,
    steps: plan.steps,
    knots: plan.knots.map(isoTime),
    outages: plan.outages?.map(outageJson),
  };
  yield JSON.stringify(head).slice(0, -1);
  for (const section of SECTIONS.filter((name) => plan[name])) {
    yield `,\n"${section}":{`;
    for (const [i, [id, curves]] of Object.entries(plan[section] ?? {}).entries()) {
      yield `${i > 0 ? ',' : ''}\n${JSON.stringify(id)}:${JSON.stringify(curves)}`;
    }
    yield '}';
  }
  yield '}\n';
}

function* shapeFaults(plan: Plan, system: System): Generator<Fault> {
  const unordered = plan.knots.findIndex((knot, i) => i > 0 && knot <= plan.knots[i - 1]);
  if (unordered > 0) yield { path: ['knots', unordered], message: 'must come after the knot before it' };
  for (const section of SECTIONS) {
    for (const { id } of system[section]) {
      if (!Object.hasOwn(plan[section] ?? {}, id))
        yield { path: [section, id], message: 'is missing; is this the plan of another system?' };
    }
    for (const [id, curves] of Object.entries(plan[section] ?? {})) {
      yield* unknownId([section, id], id, 'id', system[section]);
      for (const [key, { length }] of Object.entries<readonly unknown[]>(curves)) {
        const wanted = plan.knots.length - (AT_KNOTS.includes(key) ? 0 : 1);
        if (length !== wanted)
          yield {
            path: [section, id, key],
            message: `has ${length} entries, but the knots call for ${wanted}`,
          };
      }
    }
  }
}

/** Reads a `plan.json` or `dispatch.json`, and checks that it has a whole curve for everything in the system. */
export function readPlan(file: string, system: System): Plan {
  const { text } = readText(file, LIMITS.planBytes);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new InputError(`${file}: not valid JSON: ${messageOf(cause)}`, { cause });
  }
  const parsed = planSchema.safeParse(json);
  const faults: readonly Fault[] = parsed.success
    ? [...shapeFaults(parsed.data, system)]
    : parsed.error.issues;
  if (parsed.success && faults.length === 0) {
    const { version: _, ...plan } = parsed.data;
    return plan;
  }
  throw new InputError(
    faults
      .slice(0, 20)
      .map(({ path, message }) => `${file}: ${keyName(path)}: ${message}`)
      .join('\n'),
  );
}
