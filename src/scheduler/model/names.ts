// Names for the columns and rows of an exported model: `LIST.UNIT.RULE.tINTERVAL.NUMBER`.
import { type System, turnsAtKnots, type UnitList } from '../../scenario/system.js';
import type { Place } from '../../solver/places.js';

type Section = UnitList | 'areas' | 'reserves' | 'tunnels';

/** The parts of the model, by the list of the system that their index points into. */
const PARTS: Readonly<Record<Section, RegExp>> = {
  thermal: /^(commitment|thermal|output limit|ramp|reach|minimum time|cost steps|start after step \d+)$/,
  hydro:
    /^(opening|hydro|jumps|movement|switching|waterways|spillway|river|output ramp|fill ramp|weir|reservoir|plant|shared loss \d+)$/,
  cables: /^(cable|cable ramp|cable cost|shared ramp|capacity|(open|ring) (forward|back))$/,
  renewables: /^farm$/,
  batteries: /^(battery|charge)$/,
  pumps: /^pump$/,
  markets: /^(market|spread|beside the trade)$/,
  lines: /^(line|loop)$/,
  areas: /^(balance|load|leeway|reserve|peak cover|rank)$/,
  reserves: /^product$/,
  tunnels: /^tunnel( law)?$/,
};

/** The list, the unit and the rule of a part. A part that belongs to no unit, such as the future cost, has only its rule. */
function wordsOf(system: System, { part, index }: Place): string[] {
  if (part === 'direction') {
    const turning = (['cables', 'batteries'] as const).flatMap((list) =>
      system[list].filter(turnsAtKnots).map(({ id }) => [list, id, part]),
    );
    return turning[index];
  }
  const [, rule = part, named] = part.match(/^(.+) of (\w+)$/) ?? [];
  const list = (named ?? Object.entries(PARTS).find(([, parts]) => parts.test(part))?.[0]) as
    | Section
    | undefined;
  const said = rule.replace(
    /^(product|standing) (\d+)$/,
    (_, kind, p) => `${kind === 'product' ? 'share' : kind} ${system.reserves[Number(p)].id}`,
  );
  return list ? [list, system[list]?.[index].id as string, said] : [said];
}

/** Each name ends in a number that makes it unique. It has only characters that every reader of MPS takes. */
export function namesOf(system: System, places: readonly Place[]): string[] {
  const counts = new Map<string, number>();
  return places.map((place) => {
    const words = wordsOf(system, place).map((word) => word.replace(/[^\w-]/g, '_').slice(0, 60));
    const name = [...words, `t${place.interval}`].join('.');
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return `${name}.${count}`;
  });
}
