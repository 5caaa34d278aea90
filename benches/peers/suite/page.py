"""Fills the parts of the page that lie between `<!-- NAME -->` and `<!-- end -->`."""

import math
import re

import plan
from measure import best
from results import Spread, figure, ratio, replace_file


def number(value, digits=3):
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def spread(values, digits=3):
    return f"{number(values.median, digits)} ±{50 * (values.most - values.least) / values.median:.0f}%"


def text(words):
    """Names of devices and files are not Markdown."""
    return re.sub(r"([\\`*_\[\]<>|])", r"\\\1", " ".join(words.split()))


def table(heads, lines, names=2):
    rule = ["---"] * names + ["---:"] * (len(heads) - names)
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [heads, rule, *lines])


def name(row):
    return [plan.SCENES[row["scene"]].title, row["shading"]]


def compared(row, key):
    both = [spread(figure(row, contestant, key)) for contestant in ("orogen", "bevy")]
    return [*both, spread(ratio(row, "bevy", key), 2)]


def over_floor(row):
    if "floor" not in row["rounds"][0]:
        return ["", ""]
    return [spread(figure(row, "floor", "frame_ms")), spread(ratio(row, "floor", "frame_ms"), 2)]


def method(rows):
    def each(describe):
        return " or ".join(sorted({text(describe(row)) for row in rows}))

    device = each(lambda row: "{device}, {driver}".format(**row["rounds"][0]["orogen"]["facts"]))
    effort = each(lambda row: f"{len(row['rounds'])} rounds of {row['frames']} frames")
    sources = "".join(sorted({f" The terrain is {text(row['source'])}." for row in rows if row["source"]}))
    machine, bevy = each(lambda row: row["machine"]), each(lambda row: row["bevy"])
    return f"{device}, on {machine}; Bevy {bevy}. Each row is {effort}.{sources}"


def driver_section(driver, rows):
    times = table(
        ["Scene", "Shading", "Orogen, ms", "Bevy, ms", "Ratio", "Floor, ms", "Over the floor"],
        [[*name(row), *compared(row, "frame_ms"), *over_floor(row)] for row in rows],
    )
    units = {"cpu_ms": "CPU time, ms", "memory_mb": "Peak memory, MB", "first_frame_ms": "First frame, ms"}
    costs = table(
        ["Scene", "Shading", *(head for unit in units.values() for head in (unit, "Bevy's", "Ratio"))],
        [[*name(row), *(cell for key in units for cell in compared(row, key))] for row in rows],
    )
    return f"### `{driver}`\n\n{method(rows)}\n\n{times}\n\n{costs}"


def figures(results):
    return "\n\n".join(driver_section(driver, results.measured(driver)) for driver in results.drivers())


def settings(results):
    def tried(trials):
        def one(words, result):
            cell = f"{words or 'default'} {result if isinstance(result, str) else number(result)}"
            return f"**{cell}**" if words == best(trials) else cell

        return "; ".join(one(*trial) for trial in trials.items()) if len(trials) > 1 else best(trials) or "default"

    def line(row):
        agreeing = Spread.of([turn["bevy"]["agreement"] for turn in row["rounds"]]).least
        return [f"`{row['driver']}`", *name(row), *map(tried, row["tuning"].values()), f"{agreeing:.1%}"]

    lines = [line(row) for driver in results.drivers() for row in results.measured(driver)]
    return table(["Driver", "Scene", "Shading", "Orogen", "Bevy", "Least agreement"], lines, names=5)


def write(results, template, path):
    parts = {"figures": figures, "settings": settings}

    def fill(match):
        return f"<!-- {match[1]} -->\n{parts[match[1]](results)}\n<!-- end -->"

    marked = re.compile(f"<!-- ({'|'.join(parts)}) -->\n.*?<!-- end -->", re.DOTALL)
    replace_file(path, marked.sub(fill, template.read_text(encoding="utf-8")))
