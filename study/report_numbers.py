"""The numbers that `qdlab report` wrote for the study, by name."""

import csv
from pathlib import Path
from typing import NamedTuple

# The columns of the tables, by their labels in page.toml.
FIELDS = {
    "solved": "success (solved)",
    "QPs": "charged_qps (QPs)",
    "evaluations": "charged_f_evals (evaluations)",
    "time": "charged_seconds (time)",
    "escaped": "success (escaped)",
    "mean QPs": "mean_qps (mean QPs)",
}


class Estimate(NamedTuple):
    """A number with its 95% interval, which has no length if the runs give none."""

    value: float
    low: float
    high: float

    def above(self, bound: float) -> bool:
        return self.low > bound

    def below(self, bound: float) -> bool:
        return self.high < bound

    def admits(self, number: float) -> bool:
        return self.low <= number <= self.high


def estimate(value: str, low: str, high: str) -> Estimate:
    return Estimate(float(value), float(low or value), float(high or value))


class Results:
    def __init__(self, folder: Path):
        self.files: dict[str, list[dict[str, str]]] = {}
        for path in [*folder.glob("*.csv"), *folder.glob("tuning/*.csv")]:
            with path.open(encoding="utf-8") as file:
                self.files[path.relative_to(folder).as_posix()] = list(csv.DictReader(file))

    def value(self, name: str) -> Estimate:
        (row,) = (row for row in self.files["values.csv"] if row["name"] == name)
        return estimate(row["value"], row["low"], row["high"])

    def cell(self, table: str, method: str, column: str, problem: str = "") -> Estimate:
        (row,) = (row for row in self.files[f"{table}.csv"]
                  if row["method"] == method and row.get("problem", "") == problem)
        field = FIELDS[column]
        return estimate(row[field], row[f"{field}_low"], row[f"{field}_high"])

    def curve(self, figure: str, series: str, panel: int = 1) -> dict[float, Estimate]:
        """The points of a series by their x. Panels count from 1, row by row."""
        points = {float(row["x"]): estimate(row["y"], row["low"], row["high"])
                  for row in self.files[f"{figure}.data.csv"]
                  if row["series"] == series and int(row["panel"]) == panel}
        if not points:
            raise LookupError(f"panel {panel} of {figure} has no series '{series}'")
        return points
