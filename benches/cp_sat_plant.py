"""Solves a plant with CP-SAT: `cp_sat_plant.py PLANT.json SECONDS`.

This is the best model that we know. A centre whose machines are alike is one cumulative resource. Where the
machine matters, each step has an optional interval on each. Running sums of the work by its deadlines give
the solver a linear relaxation.
"""

import json
import sys
from collections import defaultdict
from typing import NamedTuple, TypedDict

from ortools.sat.python import cp_model

from cp_sat_general import answer


class Centre(TypedDict):
    name: str
    machines: list[str]
    changeover: int


class Step(TypedDict):
    centre: str
    length: int
    wait: int
    machines: list[str]
    family: str


class Order(TypedDict):
    due: int
    weight: int
    release: int
    steps: list[Step]


class Task(NamedTuple):
    """A step in the model. It takes machine time only if it is present."""

    step: Step
    start: cp_model.IntVar
    is_present: cp_model.IntVar
    deadline: int

    def interval(self, model: cp_model.CpModel, extra: int = 0) -> cp_model.IntervalVar:
        return model.new_optional_fixed_size_interval_var(self.start, self.step["length"] + extra, self.is_present, "")


def add_order(model: cp_model.CpModel, order: Order, is_on_time: cp_model.IntVar) -> list[Task]:
    steps = order["steps"]
    lead_time = sum(step["length"] + step["wait"] for step in steps) - steps[-1]["wait"]
    slack = order["due"] - order["release"] - lead_time
    earliest = order["release"]
    ready: cp_model.LinearExprT = 0
    tasks = []
    for step in steps:
        start = model.new_int_var(earliest, earliest + slack, "")
        model.add(start >= ready)
        tasks.append(Task(step, start, is_on_time, earliest + slack + step["length"]))
        earliest += step["length"] + step["wait"]
        ready = start + step["length"] + step["wait"]
    return tasks


def add_running_sums(model: cp_model.CpModel, tasks: list[Task], machines: int) -> None:
    work: cp_model.IntVar | int = 0
    for task in sorted(tasks, key=lambda task: task.deadline):
        so_far = model.new_int_var(0, machines * task.deadline, "")
        model.add(so_far == task.is_present * task.step["length"] + work)
        work = so_far


def add_machine(model: cp_model.CpModel, tasks: list[Task], changeover: int) -> None:
    """The steps of a family, each with a changeover after it, may overlap each other but no other step."""
    model.add_no_overlap(task.interval(model) for task in tasks)
    add_running_sums(model, tasks, 1)
    if changeover == 0:
        return
    for family in sorted({task.step["family"] for task in tasks}):
        own = [task.interval(model, changeover) for task in tasks if task.step["family"] == family]
        others = [task.interval(model) for task in tasks if task.step["family"] != family]
        model.add_cumulative(own + others, [1] * len(own) + [len(own)] * len(others), len(own))


def add_centre(model: cp_model.CpModel, centre: Centre, tasks: list[Task]) -> None:
    machines = centre["machines"]
    if len(machines) == 1:
        add_machine(model, tasks, centre["changeover"])
        return
    model.add_cumulative([task.interval(model) for task in tasks], [1] * len(tasks), len(machines))
    add_running_sums(model, tasks, len(machines))
    if centre["changeover"] == 0 and not any(task.step["machines"] for task in tasks):
        return
    by_machine = defaultdict(list)
    for task in tasks:
        is_on = {machine: model.new_bool_var("") for machine in task.step["machines"] or machines}
        model.add(sum(is_on.values()) == task.is_present)
        for machine, is_present in is_on.items():
            by_machine[machine].append(task._replace(is_present=is_present))
    for on_machine in by_machine.values():
        add_machine(model, on_machine, centre["changeover"])


def build(centres: list[Centre], orders: list[Order]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in orders]
    by_centre = defaultdict(list)
    for order, is_on_time in zip(orders, chosen, strict=True):
        for task in add_order(model, order, is_on_time):
            by_centre[task.step["centre"]].append(task)
    for centre in centres:
        if centre["machines"]:
            add_centre(model, centre, by_centre[centre["name"]])
    model.maximize(sum(order["weight"] * is_on_time for order, is_on_time in zip(orders, chosen, strict=True)))
    return model


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        plant = json.load(file)
    print(json.dumps(answer(build(plant["centres"], plant["orders"]), float(sys.argv[2]))))


if __name__ == "__main__":
    main()
