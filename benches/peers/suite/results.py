"""The JSON file: a row for each driver, scene and shading. A run replaces the rows that it measures."""

import json
import os
from statistics import median
from typing import NamedTuple

import plan
from programs import Failure

VERSION = 1


class Spread(NamedTuple):
    median: float
    least: float
    most: float

    @classmethod
    def of(cls, values):
        return cls(median(values), min(values), max(values))


def figure(row, contestant, name):
    return Spread.of([turn[contestant][name] for turn in row["rounds"]])


def ratio(row, peer, name):
    """Orogen's over the peer's, round by round, since within a round both draw the same frames."""
    return Spread.of([turn["orogen"][name] / turn[peer][name] for turn in row["rounds"]])


def replace_file(path, text):
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text, encoding="utf-8")
    os.replace(partial, path)


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return [rounded(each) for each in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


class Results:
    def __init__(self, path):
        self.path, self.rows = path, []
        if path.exists():
            try:
                stored = json.loads(path.read_text(encoding="utf-8"))
            except ValueError as error:
                raise Failure(f"{path}: {error}") from error
            if not isinstance(stored, dict) or stored.get("version") != VERSION:
                raise Failure(f"{path} is not version {VERSION} of the results; move it away")
            self.rows = stored["rows"]

    def find(self, driver, scene, shading):
        wanted = (driver, scene, shading)
        return next((row for row in self.rows if (row["driver"], row["scene"], row["shading"]) == wanted), {})

    def measured(self, driver):
        return [row for row in self.rows if row["driver"] == driver and row.get("rounds")]

    def drivers(self):
        return [driver for driver in plan.DRIVERS if self.measured(driver)]

    def store(self, new):
        def place(row):
            orders = {"driver": plan.DRIVERS, "scene": list(plan.SCENES), "shading": plan.SHADINGS}
            return [order.index(row[key]) for key, order in orders.items()]

        self.rows = sorted([row for row in self.rows if place(row) != place(new)] + [rounded(new)], key=place)
        lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in self.rows)
        replace_file(self.path, f'{{"version": {VERSION}, "rows": [\n{lines}\n]}}\n')
