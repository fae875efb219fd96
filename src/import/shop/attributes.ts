// What becomes of each of SHOP's objects and attributes, after its documentation of version 14. A name with * stands for a family.

/**
 * - `used`: it goes into the scenario.
 * - `noEffect`: one of SHOP's results, a setting of its solver, or a description.
 * - `leftOut`: the model lacks it.
 * - `leftOutCharge`: the same, for a cost or a least amount, which means nothing at zero.
 * - `leftOutOfReserve`: the same, for a term that binds only where the unit may hold reserve.
 */
export type Fate = 'used' | 'noEffect' | 'leftOut' | 'leftOutCharge' | 'leftOutOfReserve';
type Fates = Readonly<Partial<Record<Fate, string>>>;

const RESULTS = 'sim_* solver_* *_result *_objective *_penalty *_penalty_up *_penalty_down best_profit_*';
const UNIT_RESULTS = `${RESULTS} eff_head head_loss committed_out *_delivery *_delivery_physical *_pq_curves`;
const RESERVE_TERMS = `fcr_mip_flag p_fcr_* p_rr_min droop_* fixed_droop discrete_droop_values reserve_ramping_cost_*
  spinning_reserve_* fcr_*_max frr_*_max rr_*_max fcr_*_cost frr_*_cost rr_*_cost`;
const RESERVE_DUTIES = 'fcr_*_min frr_*_min rr_*_min fcr_*_schedule frr_*_schedule rr_*_schedule';
const MACHINE = 'p_max gen_eff_curve turb_eff_curves maintenance_flag committed_in';

const TABLE: Readonly<Record<string, Fates>> = {
  reservoir: {
    used: `max_vol vol_head start_vol start_head inflow min_vol_constr max_vol_constr min_head_constr max_head_constr
      tactical_limit_min tactical_limit_max water_value_input energy_value_input endpoint_desc_nok_mm3 endpoint_desc_nok_mwh
      volume_ramping_up volume_ramping_down level_ramping_up level_ramping_down`,
    noEffect: `${RESULTS} latitude longitude lrl hrl inflow_flag flow_descr overflow_mip_flag storage head penalty penalty_nok
      end_value change_in_end_value vow_in_transit calc_global_water_value energy_conversion_factor added_to_network network_no`,
    leftOut: 'schedule volume_schedule level_schedule upper_slack lower_slack',
    leftOutCharge:
      'elevation_adjustment overflow_cost tactical_cost_* peak_volume_cost_curve flood_volume_cost_curve',
  },
  plant: {
    used: `ownership prod_area outlet_line main_loss penstock_loss tailrace_loss time_delay maintenance_flag max_p_constr
      min_q_constr max_q_constr discharge_ramping_up discharge_ramping_down production_schedule discharge_schedule
      min_p_constr power_ramping_up power_ramping_down`,
    noEffect: `${RESULTS} num_gen num_pump less_distribution_eps equal_distribution latitude longitude prod_factor linear_startup_flag mip_flag
      mip_length n_seg_* n_mip_seg_* dyn_* build_original_pq_curves_by_turb_eff *_penalty_flag bp_dyn_wv_flag ref_prod
      plant_unbalance_recommit frr_*_max frr_symmetric_flag spinning_reserve_* production prod_unbalance consumption
      cons_unbalance discharge upflow gross_head eff_head head_loss times_of_wrong_pq_uploading`,
    leftOut: `consumption_schedule upflow_schedule max_q_limit_rsv_* block_merge_tolerance block_generation_*
      shape_discharge`,
    leftOutCharge: `intake_line intake_loss *_from_bypass_flag tides *_fee discharge_cost_curve gen_priority
      *_penalty_cost sched_penalty_cost_* frr_*_min rr_up_min`,
  },
  generator: {
    used: `${MACHINE} initial_state penstock p_min startcost stopcost min_uptime min_downtime min_p_constr max_p_constr
      max_q_constr production_schedule discharge_schedule *_group`,
    leftOutOfReserve: RESERVE_TERMS,
    noEffect: `${UNIT_RESULTS} type num_needle_comb prod_area p_nom ref_production schedule_deviation_flag
      gen_turn_off_limit production discharge market_income max_prod min_prod`,
    leftOut: 'max_q_limit_rsv_down downstream_max',
    leftOutCharge: `${RESERVE_DUTIES} discharge_cost_curve priority min_q_constr upstream_min`,
  },
  pump: {
    used: `${MACHINE} p_min startcost consumption_schedule upflow_schedule`,
    noEffect: `${UNIT_RESULTS} ${RESERVE_TERMS} *_group p_nom penstock consumption upflow max_cons min_cons`,
    leftOut: 'upstream_max',
    leftOutCharge: `${RESERVE_DUTIES} initial_state stopcost downstream_min`,
  },
  gate: {
    used: 'time_delay max_discharge min_flow max_flow ramping_up ramping_down schedule_m3s schedule_percent',
    noEffect: `${RESULTS} add_slack *_penalty_flag discharge`,
    leftOut: 'setting functions_* shape_discharge block_merge_tolerance',
    leftOutCharge: 'lin_rel_a lin_rel_b *_cost_curve discharge_fee *_penalty_cost',
  },
  river: {
    used: 'time_delay_const inflow min_flow max_flow ramping_up ramping_down flow_schedule',
    noEffect: `${RESULTS} length upstream_elevation downstream_elevation main_river mip_flag cost_curve_scaling flow
      upstream_flow downstream_flow gate_height physical_flow initial_downstream_flow distributed_past_upstream_flow`,
    leftOut: `initial_gate_opening width_depth_curve time_delay_curve *_flow_curve gate_opening_curve
      gate_opening_schedule flow_block_merge_tolerance gate_ramping delayed_water_energy_value`,
    leftOutCharge: 'past_upstream_flow *_cost_curve *_cost',
  },
  tunnel: {
    used: 'loss_factor time_delay min_flow max_flow start_height end_height gate_opening_curve continuous_gate',
    noEffect: `${RESULTS} diameter length end_pressure flow physical_flow gate_opening network_no`,
    leftOut: 'gate_positions gate_opening_schedule initial_opening',
    leftOutCharge: 'weir_width *_cost min_start_pressure',
  },
  creek_intake: {
    used: 'inflow max_inflow',
    noEffect: `${RESULTS} net_head non_physical_overflow_flag`,
    leftOutCharge: 'max_inflow_dynamic inflow_percentage overflow_cost',
  },
  market: {
    used: 'prod_area market_type load max_buy max_sale buy_price sale_price',
    noEffect: `${RESULTS} bid_flag common_scenario buy sale`,
    leftOutCharge: 'buy_delta sale_delta',
  },
  reserve_group: {
    used: 'group_id *_obligation',
    noEffect: `${RESULTS} *_slack *_violation`,
    leftOutCharge: '*_penalty_cost',
  },
  cut_group: { used: 'rhs', noEffect: 'end_value binding_cut_*' },
  global_settings: {
    used: 'time_delay_unit prefer_start_vol stop_cost_from_start_cost',
    noEffect: `*_penalty_flag use_heuristic_basis nodelog max_num_threads parallelmode timelimit mipgap_* inteps *_name
      solver_algorithm n_seg_* n_mip_seg_* dyn_* *_segments gen_reserve_min_free_cap_factor fcr_* universal_* linear_startup
      power_head_optimization pump_head_optimization droop_* create_cuts print_* save_pq_curves
      build_original_pq_curves_by_turb_eff plant_unbalance_recommit bp_* prod_from_ref_prod *_turn_off_limit shop_xmllog
      get_duals_from_mip bid_aggregation_level simple_pq_recovery rr_up_schedule_slack_flag ramp_scale_factor recommit
      ownership_scaling`,
    leftOut: 'gravity',
    leftOutCharge: `*_cost *_cost_up *_cost_down plant_soft_* overflow_cost_time_factor merge_blocks bypass_loss
      delay_valuation_mode ramp_code`,
  },
};

/** Objects that hold only SHOP's results, or describe its LP. */
const WITHOUT_EFFECT = ['objective', 'lp_model', 'unit_combination', 'network'];
/** The other objects that its documentation has. The junctions' losses are read where all of a plant's water passes them. */
const LEFT_OUT = `junction junction_gate needle_combination contract thermal commit_group discharge_group
  production_group volume_constraint interlock_constraint bid_group inflow_series scenario busbar ac_line dc_line
  gen_reserve_capability needle_comb_reserve_capability plant_reserve_capability pump_reserve_capability`.split(
  /\s+/,
);

const PATTERNS = new Map(
  Object.entries(TABLE).map(([type, fates]) => [
    type,
    Object.entries(fates).map(
      ([fate, names]) =>
        [fate as Fate, new RegExp(`^(${names.replaceAll('*', '\\w+').split(/\s+/).join('|')})$`)] as const,
    ),
  ]),
);

/** Nothing if SHOP's documentation does not have it. */
export function fateOfObject(type: string): Fate | undefined {
  if (PATTERNS.has(type)) return 'used';
  if (WITHOUT_EFFECT.includes(type)) return 'noEffect';
  return LEFT_OUT.includes(type) ? 'leftOut' : undefined;
}

/** The flag that switches a series off where it is 0. That of inflow only tells SHOP's simulator what to compute. */
export function flagOf(key: string): string | undefined {
  if (key === 'inflow') return undefined;
  if (key === 'committed_in') return 'committed_flag';
  return /^(schedule_\w+|(volume|level)_schedule)$/.test(key) && key !== 'schedule_flag'
    ? 'schedule_flag'
    : `${key}_flag`;
}

/** Likewise for an attribute. A flag has no effect of its own, since it is read with its series. */
export function fateOf(type: string, key: string): Fate | undefined {
  const listed = (own: string): Fate | undefined =>
    PATTERNS.get(type)?.find(([, names]) => names.test(own))?.[0];
  const switched = {
    committed_flag: 'committed_in',
    schedule_flag: type === 'gate' ? 'schedule_m3s' : 'schedule',
  };
  const series = Object.hasOwn(switched, key)
    ? switched[key as keyof typeof switched]
    : /^(.+)_flag$/.exec(key)?.[1];
  return listed(key) ?? (series !== undefined && listed(series) ? 'noEffect' : undefined);
}
