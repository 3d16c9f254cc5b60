"""Solves an order book with CP-SAT, and prints the optimum and the median seconds of three solves.

The model is the best that we know: a yes/no variable for each job, and running sums in EDD order.
"""

import csv
import statistics
import sys
import time

from ortools.sat.python import cp_model


def build(path: str) -> cp_model.CpModel:
    with open(path, newline="", encoding="utf-8") as file:
        jobs = sorted(csv.DictReader(file), key=lambda job: int(job["due"]))
    model = cp_model.CpModel()
    chosen = [model.new_bool_var(job["id"]) for job in jobs]
    work = model.new_constant(0)
    for job, on_time in zip(jobs, chosen, strict=True):
        before, work = work, model.new_int_var(0, int(job["due"]), "")
        model.add(work == before + int(job["processing_time"]) * on_time)
        if job["mandatory"] == "true":
            model.add(on_time == 1)
    model.maximize(sum(chosen))
    return model


def main() -> None:
    model, solver = build(sys.argv[1]), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 60
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        if solver.status_name(solver.solve(model)) != "OPTIMAL":
            sys.exit("CP-SAT proved no optimum")
        seconds.append(time.perf_counter() - began)
    print(round(solver.objective_value), statistics.median(seconds))


if __name__ == "__main__":
    main()
