"""Solves general order books with CP-SAT: `cp_sat_general.py BOOKS.json SECONDS`.

Each book gets the best model that we know. Without releases, that is running sums in EDD order for each
machine. With releases it is optional intervals, helped by such sums over all machines together.
"""

import json
import sys
import time
from typing import NamedTuple

from ortools.sat.python import cp_model


class Job(NamedTuple):
    length: int
    due: int
    weight: int
    release: int


class Progress(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        self.found.append((self.wall_time, round(self.objective_value)))


def add_running_sums(model: cp_model.CpModel, jobs: list[Job], chosen: list[cp_model.IntVar], machines: int) -> None:
    work = model.new_constant(0)
    for job, on_time in zip(jobs, chosen, strict=True):
        before, work = work, model.new_int_var(0, machines * job.due, "")
        model.add(work == before + job.length * on_time)


def build(jobs: list[Job], machines: int) -> cp_model.CpModel:
    jobs = sorted((job for job in jobs if job.release + job.length <= job.due), key=lambda job: job.due)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in jobs]
    add_running_sums(model, jobs, chosen, machines)
    if any(job.release for job in jobs):
        intervals = [
            model.new_optional_fixed_size_interval_var(
                model.new_int_var(job.release, job.due - job.length, ""), job.length, on_time, ""
            )
            for job, on_time in zip(jobs, chosen, strict=True)
        ]
        if machines == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(jobs), machines)
    elif machines > 1:
        lanes = [[model.new_bool_var("") for _ in jobs] for _ in range(machines)]
        for lane in lanes:
            add_running_sums(model, jobs, lane, 1)
        for on_time, *on_machine in zip(chosen, *lanes, strict=True):
            model.add(on_time == sum(on_machine))
    model.maximize(sum(job.weight * on_time for job, on_time in zip(jobs, chosen, strict=True)))
    return model


def answer(model: cp_model.CpModel, seconds: float) -> dict[str, object]:
    solver, progress = cp_model.CpSolver(), Progress()
    solver.parameters.max_time_in_seconds = seconds
    began = time.perf_counter()
    proven = solver.status_name(solver.solve(model, progress)) == "OPTIMAL"
    return {"progress": progress.found, "proven": proven, "seconds": time.perf_counter() - began}


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        books = json.load(file)
    models = (build([Job(*job) for job in book["jobs"]], book["machines"]) for book in books)
    print(json.dumps([answer(model, float(sys.argv[2])) for model in models]))


if __name__ == "__main__":
    main()
