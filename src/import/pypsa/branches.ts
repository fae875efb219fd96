// Lines and transformers become lines, with the reactances of PyPSA's linear power flow.
import { suggestion } from '../../scenario/faults.js';
import { tidy } from '../common/units.js';
import { type Draft, precise, timesSize } from './draft.js';
import type { Component } from './network.js';
import { LINE_TYPES, TRANSFORMER_KEYS, TRANSFORMER_TYPES } from './standard-types.js';

type Types = ReadonlyMap<string, readonly number[]>;

interface Branch {
  readonly own: Component;
  readonly sizeMw: number;
  /** Per unit on 1 MVA. */
  readonly r: number;
  readonly x: number;
}

/** Reactances are written per unit on this base, as is usual. */
const BASE_MVA = 100;
/** In PyPSA a branch without capacity still ties the angles at its ends, whereas a line with none is open. */
const TRICKLE_MW = 1e-6;
/** A reactance of zero becomes this share of the largest. */
const NEGLIGIBLE = 1e-8;

function typeOf(own: Component, types: Types): readonly number[] | undefined {
  const name = own.text('type');
  if (name !== '' && !types.has(name))
    throw own.fault(`has the unknown type "${name}"; ${suggestion(name, [...types.keys()])}`);
  return types.get(name);
}

function lineOf(own: Component, types: Types): Branch {
  const km = own.number('length') / own.number('num_parallel');
  const ohms = typeOf(own, types)?.map((perKm) => perKm * km) ?? [own.number('r'), own.number('x')];
  const [r, x] = ohms.map((value) => value / own.bus('bus0').number('v_nom') ** 2);
  return { own, sizeMw: own.size('s_nom'), r, x };
}

/** On the transformer's own rating, which a type overrules. Its `model` of the shunt does not reach the linear flow. */
function transformerOf(own: Component, types: Types): Branch {
  const type = typeOf(own, types);
  const sizeMw = own.size('s_nom');
  if (!type) {
    const [r, x] = ['r', 'x'].map(
      (key) => (own.number(key) * own.number('tap_ratio')) / (own.number('s_nom') || sizeMw),
    );
    return { own, sizeMw, r, x };
  }
  const [mva, vsc, vscr, , , neutral, tapStep] = type;
  const tapRatio = 1 + ((own.number('tap_position') - neutral) * tapStep) / 100;
  const [r, x] = [vscr, Math.sqrt(vsc ** 2 - vscr ** 2)].map(
    (percent) => ((percent / 100) * tapRatio) / own.number('num_parallel') / mva,
  );
  return { own, sizeMw: own.flag('s_nom_extendable') ? sizeMw : mva, r, x };
}

/** Between buses that are not AC, flows divide by the resistances. */
function impedanceOf({ own, r, x }: Branch): number {
  const isAc = ['', 'AC'].includes(own.bus('bus0').text('carrier'));
  if ((isAc ? x : r) < 0)
    throw own.fault(`has a negative ${isAc ? 'x' : 'r'}; add it to that of the line in series with it`);
  return isAc ? x : r;
}

export function addBranches(draft: Draft): void {
  const { network } = draft;
  const withOwn = (known: Types, list: 'line_types' | 'transformer_types', keys: readonly string[]): Types =>
    new Map([
      ...known,
      ...network.all(list).map((own) => [own.name, keys.map((key) => own.number(key))] as const),
    ]);
  const lineTypes = withOwn(LINE_TYPES, 'line_types', ['r_per_length', 'x_per_length']);
  const transformerTypes = withOwn(TRANSFORMER_TYPES, 'transformer_types', TRANSFORMER_KEYS);
  const branches = [
    ...network.active('lines').map((own) => lineOf(own, lineTypes)),
    ...network.active('transformers').map((own) => transformerOf(own, transformerTypes)),
  ].flatMap((branch) => {
    const { own } = branch;
    if (own.bus('bus0') === own.bus('bus1')) return own.skip('it ends where it begins');
    return Number.isFinite(impedanceOf(branch)) ? branch : own.skip('it has no circuit');
  });
  const largest = branches.reduce((most, branch) => Math.max(most, impedanceOf(branch)), 0);
  for (const branch of branches) {
    const { own, sizeMw } = branch;
    const id = draft.idIn('lines', own.name, own.list === 'lines' ? 'line' : 'transformer');
    const limitsMw = timesSize(sizeMw, own.values('s_max_pu'));
    if (limitsMw.some((mw) => tidy(mw) === 0))
      network.assumeOnce(
        'a line without capacity',
        `${TRICKLE_MW} MW`,
        'as in PyPSA it holds back its loops; remove it to open it',
      );
    if (largest > 0 && impedanceOf(branch) === 0)
      network.assumeOnce('a reactance of 0', `${NEGLIGIBLE} of the largest`, 'a line needs one');
    draft.lists.lines.push({
      ...{ id, from: own.bus('bus0').name, to: own.bus('bus1').name },
      maxMw: draft.file.varying(
        `limit of line ${id}`,
        limitsMw.map((mw) => Math.max(TRICKLE_MW, mw)),
      ),
      ...(largest > 0 && { reactance: precise(BASE_MVA * (impedanceOf(branch) || NEGLIGIBLE * largest)) }),
    });
  }
}
