"""Rolls a dozen thermal units through a day with PyPSA, and prints what the executed steps cost as JSON.

    pypsa_rolling.py save FOLDER PLANS       makes the network, with a day of snapshots beyond the last plan
    pypsa_rolling.py roll FOLDER PLANS GAP   makes a plan of 24 hours every 15 minutes
"""

import json
import logging
import math
import sys
import warnings

import pandas as pd
import pypsa

STEP_HOURS = 0.25
HORIZON = 96
UNITS = 12


def load_mw(hours):
    morning, evening = (math.exp(-(((hours % 24) - peak) / 3) ** 2) for peak in (9, 18.5))
    return round(820 + 420 * morning + 560 * evening + 25 * math.sin(2.3 * hours), 1)


def fleet(plans):
    n = pypsa.Network(name="fleet")
    n.set_snapshots(pd.date_range("2030-03-04", periods=plans + HORIZON, freq="15min"))
    n.snapshot_weightings.loc[:, :] = STEP_HOURS
    n.add("Bus", "bus")
    n.add("Load", "load", bus="bus", p_set=[load_mw(STEP_HOURS * i) for i in range(len(n.snapshots))])
    for rank in range(UNITS):
        size, is_on = 280 - 20 * rank, rank < 4
        n.add(
            "Generator", f"unit {rank}", bus="bus", committable=True, p_nom=size, p_min_pu=0.35,
            marginal_cost=22 + 4.5 * rank, stand_by_cost=2 * size, start_up_cost=12 * size,
            min_up_time=16 - rank, min_down_time=12 - rank // 2 * 2,
            up_time_before=40 if is_on else 0, down_time_before=0 if is_on else 40,
        )
    return n


def executed_cost(n, plans):
    units = n.generators
    mw, on = n.generators_t.p.iloc[:plans], n.generators_t.status.iloc[:plans]
    before = on.shift().fillna((units.up_time_before > 0).astype(float))
    running = (mw * units.marginal_cost + on * units.stand_by_cost) * STEP_HOURS
    return float((running + (on - before).clip(lower=0) * units.start_up_cost).sum().sum())


def main(command, folder, plans, gap=0):
    if command == "save":
        fleet(int(plans)).export_to_csv_folder(folder)
        return None
    n = pypsa.Network(folder)
    options = {"mip_rel_gap": float(gap), "threads": 1}
    for first in range(int(plans)):
        status, why = n.optimize(n.snapshots[first : first + HORIZON], log_to_console=False, solver_options=options)
        if status != "ok":
            sys.exit(f"plan {first} is {why}")
    return executed_cost(n, int(plans))


logging.disable(logging.CRITICAL)
warnings.simplefilter("ignore")
result = main(*sys.argv[1:])
print(f"\n{json.dumps(result)}")
