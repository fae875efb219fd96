"""Solves networks with PyPSA, and prints their optima as JSON.

    pypsa_networks.py random FOLDER FIRST_SEED COUNT   makes random ones, and saves each in FOLDER
    pypsa_networks.py solve NETWORK                    solves one that is saved

The random ones keep clear of the conventions in which the two tools differ, which docs/guides/pypsa.md lists.
"""

import json
import logging
import random
import sys
import warnings
from pathlib import Path

import pandas as pd
import pypsa

LINE_TYPES = ["Al/St 240/40 2-bundle 220.0", "490-AL1/64-ST1A 220.0"]


class Draw:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = self.random.choice([6, 8, 12])

    def number(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def series(self, low, high):
        return [self.number(low, high) for _ in range(self.count)]

    def either(self, low, high):
        return self.series(low, high) if self.chance(0.3) else self.number(low, high)

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *options):
        return self.random.choice(options)


def add_grid(n, draw, buses):
    pairs = [(draw.pick(*buses[:i]), buses[i]) for i in range(1, len(buses))]
    pairs += [tuple(draw.random.sample(buses, 2)) for _ in range(len(buses) - 1)]
    # Lossy links all lead up the list of buses, and never stand beside two-way ones, so that they make no ring.
    link = draw.pick("link", "lossy link")
    for i, pair in enumerate(pairs):
        ends = {"bus0": min(pair), "bus1": max(pair)}
        size = draw.number(30, 150)
        kind = draw.pick("line", "line", "typed line", "transformer", "typed transformer", link, link)
        if kind == "line":
            n.add("Line", i, **ends, x=draw.number(5, 60), s_nom=size, s_max_pu=draw.either(0.6, 1))
        elif kind == "typed line":
            parallel = draw.pick(1, 2, 0.5)
            n.add("Line", i, **ends, type=draw.pick(*LINE_TYPES), length=draw.number(20, 150), num_parallel=parallel, s_nom=size)
        elif kind == "transformer":
            n.add("Transformer", i, **ends, x=draw.number(0.05, 0.2), s_nom=size, tap_ratio=draw.pick(1, 1.05), b=draw.pick(0, 0.01))
        elif kind == "typed transformer":
            n.add("Transformer", i, **ends, type="100 MVA 220/110 kV", tap_position=draw.pick(0, 3))
        elif kind == "link":
            ramp = draw.pick(float("nan"), 0.3)
            n.add("Link", i, **ends, p_nom=size, p_min_pu=draw.either(-1, -0.2), marginal_cost=draw.either(0, 4), ramp_limit_up=ramp)
        else:
            n.add("Link", i, **ends, p_nom=size, efficiency=draw.number(0.8, 0.98), p_max_pu=draw.either(0.5, 1), marginal_cost=draw.number(0, 3))


def add_committed(n, draw, name, bus):
    least, is_on = draw.number(0.2, 0.5), draw.chance(0.5)
    keys = {}
    if draw.chance(0.6):
        up, down = draw.number(0.4, 0.8), draw.number(0.4, 0.8)
        keys = {
            "ramp_limit_up": up,
            "ramp_limit_down": down,
            "ramp_limit_start_up": draw.pick(least, draw.number(least, least + 0.35)),
            "ramp_limit_shut_down": draw.pick(least, draw.number(least, least + 0.35)),
            "p_init": draw.pick(float("nan"), 60) if is_on else float("nan"),
        }
    elif draw.chance(0.4):
        keys = {"p_max_pu": draw.series(0.6, 1)}
    n.add(
        "Generator", name, bus=bus, carrier="coal", committable=True, p_nom=draw.number(70, 110), p_min_pu=least,
        marginal_cost=draw.either(15, 60), start_up_cost=draw.number(0, 900), shut_down_cost=draw.pick(0, 200),
        stand_by_cost=draw.pick(0, 80), min_up_time=draw.pick(0, 2, 3), min_down_time=draw.pick(0, 2, 4),
        up_time_before=draw.pick(1, 2, 9) if is_on else 0, down_time_before=0 if is_on else draw.pick(0, 1, 9), **keys,
    )


def add_units(n, draw, bus, is_even):
    n.add("Load", bus, bus=bus, p_set=draw.series(20, 140))
    # As in PyPSA-Eur, shedding counts in kW. With a free sink, no surplus is worth burning.
    n.add("Generator", f"{bus} shed", bus=bus, carrier="shedding", sign=1e-3, p_nom=1e6, marginal_cost=0.5)
    n.add("Generator", f"{bus} sink", bus=bus, carrier="sink", p_nom=400, p_min_pu=-1, p_max_pu=0)
    if draw.chance(0.7):
        least = [0.3 * share for share in draw.series(0, 0.3)] if draw.chance(0.3) else 0
        n.add("Generator", f"{bus} wind", bus=bus, carrier="wind", p_nom=draw.number(50, 200), p_max_pu=draw.series(0.1, 1), p_min_pu=least, marginal_cost=draw.either(0, 3))
    if draw.chance(0.6):
        ramp = draw.pick(float("nan"), 0.25) if is_even else float("nan")
        n.add("Generator", f"{bus} gas", bus=bus, carrier="gas", p_nom=draw.number(40, 120), p_min_pu=draw.pick(0, 0.1), marginal_cost=draw.either(50, 90), ramp_limit_up=ramp, ramp_limit_down=ramp)
    if is_even and draw.chance(0.6):
        add_committed(n, draw, f"{bus} coal", bus)
    loss = draw.pick(0, 0.02) if is_even else 0
    if draw.chance(0.4):
        level = [draw.number(5, 15) if i == 3 and draw.chance(0.5) else float("nan") for i in range(draw.count)]
        n.add(
            "StorageUnit", bus, bus=bus, carrier="storage", p_nom=draw.number(25, 50), max_hours=draw.pick(2, 6),
            efficiency_store=draw.pick(1, 0.9), efficiency_dispatch=draw.pick(1, 0.92), standing_loss=loss,
            cyclic_state_of_charge=draw.chance(0.5), state_of_charge_initial=draw.number(0, 20), marginal_cost=draw.pick(0, 2),
            inflow=draw.series(0, 15) if draw.chance(0.5) else 0, state_of_charge_set=level,
        )
    if draw.chance(0.3):
        n.add(
            "Store", bus, bus=bus, e_nom=draw.number(60, 200), e_initial=draw.number(20, 30), e_cyclic=draw.chance(0.5),
            e_min_pu=draw.either(0, 0.1), e_max_pu=draw.either(0.6, 1), standing_loss=loss, marginal_cost=draw.pick(0, 5),
        )


def random_network(seed):
    draw = Draw(seed)
    n = pypsa.Network(name=f"random-{seed}")
    hours = draw.pick(1, 1, 1, 0.25, 0.5, 3, None)
    lengths = [hours or draw.pick(1, 2, 4) for _ in range(draw.count)]
    n.set_snapshots(pd.Timestamp("2030-03-04") + pd.to_timedelta([sum(lengths[:i]) for i in range(draw.count)], unit="h"))
    for column in n.snapshot_weightings:
        n.snapshot_weightings[column] = lengths
    buses = [f"bus {i}" for i in range(draw.pick(2, 3, 4, 6))]
    for bus in buses:
        n.add("Bus", bus, v_nom=draw.pick(220, 220, 380))
    add_grid(n, draw, buses)
    if not hours:
        n.links["ramp_limit_up"] = float("nan")
    for bus in buses:
        add_units(n, draw, bus, hours is not None)
    return n


def optimum(n):
    status, _ = n.optimize(log_to_console=False, solver_options={"mip_rel_gap": 0})
    return n.objective if status == "ok" else None


def main(command, path, first_seed=0, count=0):
    if command == "solve":
        return {path: optimum(pypsa.Network(path))}
    optima = {}
    for seed in range(int(first_seed), int(first_seed) + int(count)):
        n = random_network(seed)
        name = f"random-{seed}.nc" if seed % 2 else f"random-{seed}"
        (n.export_to_netcdf if seed % 2 else n.export_to_csv_folder)(Path(path) / name)
        optima[name] = optimum(n)
    return optima


logging.disable(logging.CRITICAL)
warnings.simplefilter("ignore")
result = main(*sys.argv[1:])
print(f"\n{json.dumps(result)}")
