"""`dueline solve --plant` beside CP-SAT, and how its time and memory grow. Give it the binary."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ortools.sat.python import cp_model

MACHINES = {"saw": 1, "turn": 3, "mill": 3, "drill": 2, "grind": 1, "inspect": 1}
LOAD = 1.3
CP_SAT_TIMES_AS_LONG = 100


@dataclass
class Order:
    steps: list[tuple[str, int]]
    due: int
    weight: int


@dataclass
class Solved:
    weight: int
    bound: int
    seconds: float
    mebibytes: float


def plant(count: int, seed: int) -> list[Order]:
    """Orders of 2 to 6 steps, due so that the busiest centre has 30% too much work."""
    rng = random.Random(seed)
    routes = [rng.choices(list(MACHINES), list(MACHINES.values()), k=rng.randint(2, 6)) for _ in range(count)]
    routings = [[(centre, rng.randint(10, 240)) for centre in route] for route in routes]
    work: dict[str, int] = defaultdict(int)
    for centre, length in (step for steps in routings for step in steps):
        work[centre] += length
    horizon = int(max(work[centre] / MACHINES[centre] for centre in work) / LOAD)
    return [
        Order(steps, max(rng.randint(1, horizon), sum(length for _, length in steps)), rng.randint(1, 10))
        for steps in routings
    ]


def peak_mebibytes(process: subprocess.Popen[bytes]) -> float:
    """Waits for the process. Its resource usage would include that of this one, from before it was started."""
    peak = 0.0
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                peak = int(line.split()[1]) / 1024
        time.sleep(0.002)
    return peak


def dueline(binary: str, orders: list[Order]) -> Solved:
    """The whole process, from the file to the plan."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.csv"
        with path.open("w", newline="") as file:
            rows = [[at, *step, order.due, order.weight] for at, order in enumerate(orders) for step in order.steps]
            csv.writer(file).writerows([["id", "centre", "duration", "due", "worth"], *rows])
        command = [binary, "solve", str(path), "--json", "--plant", "--machine=centre", "--weight=worth"]
        command += [f"--machines={centre}={count}" for centre, count in MACHINES.items()]
        with (Path(folder) / "plan.json").open("w+") as plan:
            began = time.perf_counter()
            process = subprocess.Popen(command, stdout=plan, stderr=subprocess.DEVNULL)
            peak = peak_mebibytes(process)
            seconds = time.perf_counter() - began
            plan.seek(0)
            (instance,) = json.load(plan)["instances"]
    return Solved(instance["accepted_weight"], instance["weight_bound"], seconds, peak)


def cp_sat(orders: list[Order], seconds: float) -> int:
    """Each centre is one cumulative resource, with its capacity up to some dates as redundant rows."""
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in orders]
    intervals = defaultdict(list)
    demands = defaultdict(list)
    for order, is_on_time in zip(orders, chosen, strict=True):
        head = 0
        tail = sum(length for _, length in order.steps)
        ready: cp_model.LinearExprT = 0
        for centre, length in order.steps:
            start = model.new_int_var(head, order.due - tail, "")
            model.add(start >= ready)
            intervals[centre].append(model.new_optional_fixed_size_interval_var(start, length, is_on_time, ""))
            head += length
            tail -= length
            ready = start + length
            demands[centre].append((order.due - tail, length * is_on_time))
    for centre, count in MACHINES.items():
        model.add_cumulative(intervals[centre], [1] * len(intervals[centre]), count)
        for date in sorted(deadline for deadline, _ in demands[centre])[::10]:
            model.add(sum(work for deadline, work in demands[centre] if deadline <= date) <= count * date)
    model.maximize(sum(order.weight * is_on_time for order, is_on_time in zip(orders, chosen, strict=True)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    has_plan = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if has_plan else 0


def main(binary: str) -> None:
    orders = {count: plant(count, seed=1) for count in (500, 5000)}
    solved = {count: dueline(binary, orders[count]) for count in orders}
    print("| orders | seconds | MiB | weight | bound | CP-SAT's weight in 100 times as long |")
    print("|---|---|---|---|---|---|")
    for count, ours in solved.items():
        theirs = cp_sat(orders[count], CP_SAT_TIMES_AS_LONG * ours.seconds) if count == 500 else ""
        print(f"| {count} | {ours.seconds:.1f} | {ours.mebibytes:.0f} | {ours.weight} | {ours.bound} | {theirs} |")


if __name__ == "__main__":
    main(sys.argv[1])
