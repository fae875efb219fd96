// What becomes of each attribute of PyPSA 1.1.2's components.

interface Attributes {
  /** The numbers and flags that are used, each with its default. NaN is not set. */
  readonly used: Readonly<Record<string, number>>;
  /** Those that the twin cannot express: the default, and the likely effect of any other value. */
  readonly lost?: Readonly<Record<string, readonly [number, string]>>;
}

const UNSET = Number.NaN;

/** The texts that are used. */
export const TEXTS = ['bus', 'bus0', 'bus1', 'carrier', 'type', 'model'];

/** What a solved network holds. Any name that begins with `mu_` is a result too. */
export const RESULTS = [
  ...['p', 'q', 'p0', 'p1', 'q0', 'q1', 'e', 'p_dispatch', 'p_store', 'state_of_charge', 'spill'],
  ...['status', 'start_up', 'shut_down', 'marginal_price', 'v_ang', 'v_mag_pu', 'mu_upper', 'mu_lower'],
  ...['x_pu', 'r_pu', 'g_pu', 'b_pu', 'x_pu_eff', 'r_pu_eff', 'sub_network', 'generator', 'n_mod'],
];

/** These bear on investment, on the AC power flow or on maps, and not on the dispatch of fixed capacities. */
export const IDLE = [
  ...[
    'capital_cost',
    'overnight_cost',
    'discount_rate',
    'fom_cost',
    'build_year',
    'lifetime',
    'terrain_factor',
  ],
  ...['p', 's', 'e'].flatMap((size) => ['min', 'max', 'mod'].map((key) => `${size}_nom_${key}`)),
  ...['control', 'q_set', 'v_mag_pu_set', 'v_mag_pu_min', 'v_mag_pu_max', 'v_ang_min', 'v_ang_max', 'v_nom'],
  ...['g', 'b', 'tap_side', 'phase_shift', 'x', 'y', 'unit', 'location', 'weight', 'length', 'efficiency'],
  ...['state_of_charge_initial_per_period', 'cyclic_state_of_charge_per_period'],
  ...['e_initial_per_period', 'e_cyclic_per_period'],
];

const sized = (size: string): Attributes['used'] => ({
  active: 1,
  [size]: 0,
  [`${size}_extendable`]: 0,
  [`${size}_opt`]: 0,
  [`${size}_set`]: UNSET,
});
const BRANCH = { ...sized('s_nom'), x: 0, r: 0, s_max_pu: 1, num_parallel: 1 };
const DISPATCH = {
  ...sized('p_nom'),
  ...{ p_min_pu: 0, p_max_pu: 1, p_set: UNSET, marginal_cost: 0, committable: 0 },
  ...{ ramp_limit_up: UNSET, ramp_limit_down: UNSET },
};
const COMMITMENT = {
  ...{ start_up_cost: 0, shut_down_cost: 0, stand_by_cost: 0, min_up_time: 0, min_down_time: 0 },
  ...{ up_time_before: 1, down_time_before: 0, ramp_limit_start_up: UNSET, ramp_limit_shut_down: UNSET },
};
const STORE = { sign: 1, marginal_cost: 0, standing_loss: 0 };
const QUADRATIC = [0, 'the cost is linear here, so it is used more, and at less cost'] as const;
const HOLDING = [0, 'stored energy is free to keep here, so more may be kept'] as const;
const ORDERED = [UNSET, 'it is dispatched freely, which may cost less'] as const;
const ENERGY = 'its energy has no limit here, so the cost may be lower';

export const ATTRIBUTES = {
  buses: { used: { v_nom: 1 } },
  loads: { used: { active: 1, p_set: 0, sign: -1 } },
  generators: {
    used: { ...DISPATCH, ...COMMITMENT, sign: 1, p_init: UNSET, marginal_cost_quadratic: 0 },
    lost: { e_sum_min: [-Infinity, ENERGY], e_sum_max: [Infinity, ENERGY] },
  },
  lines: { used: { ...BRANCH, length: 0 } },
  transformers: { used: { ...BRANCH, tap_ratio: 1, tap_position: 0 } },
  links: {
    // Its keys of commitment count only with `committable`, which is listed in their place.
    used: { ...DISPATCH, ...COMMITMENT, efficiency: 1 },
    lost: {
      marginal_cost_quadratic: QUADRATIC,
      p_init: [UNSET, 'a cable may open at any flow, so its first ramp is free'],
    },
  },
  storage_units: {
    used: {
      ...{ ...sized('p_nom'), ...STORE, p_min_pu: -1, p_max_pu: 1, max_hours: 1, inflow: 0, spill_cost: 0 },
      ...{ efficiency_store: 1, efficiency_dispatch: 1, state_of_charge_initial: 0 },
      ...{ state_of_charge_set: UNSET, cyclic_state_of_charge: 0 },
    },
    lost: {
      ...{ marginal_cost_quadratic: QUADRATIC, marginal_cost_storage: HOLDING },
      ...{ p_set: ORDERED, p_dispatch_set: ORDERED, p_store_set: ORDERED },
    },
  },
  stores: {
    used: { ...sized('e_nom'), ...STORE, e_min_pu: 0, e_max_pu: 1, e_initial: 0, e_cyclic: 0, e_set: UNSET },
    lost: { marginal_cost_quadratic: QUADRATIC, marginal_cost_storage: HOLDING, p_set: ORDERED },
  },
  line_types: { used: { r_per_length: 0, x_per_length: 0 } },
  transformer_types: { used: { s_nom: 0, vsc: 0, vscr: 0, pfe: 0, i0: 0, tap_neutral: 0, tap_step: 0 } },
  global_constraints: { used: { constant: 0, mu: 0 } },
} as const satisfies Record<string, Attributes>;

export type List = keyof typeof ATTRIBUTES;

export function attributesOf(list: List): Attributes {
  return ATTRIBUTES[list];
}
