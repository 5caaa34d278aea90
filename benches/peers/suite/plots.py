"""The page's two plots."""

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

import plan
from page import name, number
from results import figure, ratio

FIGURES = {
    "frame_ms": "Frame time",
    "cpu_ms": "CPU time",
    "memory_mb": "Peak memory",
    "first_frame_ms": "First frame",
}
CONTESTANTS = {"orogen": ("Orogen", "#1f6fb2"), "bevy": ("Bevy", "#e08a2e"), "floor": ("Floor", "#9aa0a6")}
DRIVER_MARKS = dict(zip(plan.DRIVERS, [("o", "#1f6fb2"), ("D", "#2a9d6f"), ("s", "#8a4fb0")]))
STYLE = {
    "svg.fonttype": "none",
    # Otherwise the same figures give a different file each time.
    "svg.hashsalt": "orogen",
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "ytick.major.size": 0,
    "legend.frameon": False,
}


def whiskers(spread):
    return [[spread.median - spread.least], [spread.most - spread.median]]


def panels(results, count, row_height):
    """Side by side, with a line for each scene and shading that any driver has."""
    measured = [name(row) for driver in results.drivers() for row in results.measured(driver)]
    lines = [[scene.title, shading] for scene in plan.SCENES.values() for shading in plan.SHADINGS]
    lines = [line for line in lines if line in measured]
    plot = Figure(figsize=(9.5, 1.3 + row_height * len(lines)), layout="constrained")
    axes = plot.subplots(1, count, sharey=True, squeeze=False)[0]
    axes[0].set_yticks(range(len(lines)), [", ".join(line) for line in lines])
    axes[0].set_ylim(len(lines) - 0.4, -0.6)
    for panel in axes:
        panel.grid(axis="x", color="#e4e4e4")
    return plot, axes, lambda row: lines.index(name(row))


def frame_times(results):
    plot, axes, line_of = panels(results, len(results.drivers()), 0.5)
    legend = {}
    for panel, driver in zip(axes, results.drivers()):
        for row in results.measured(driver):
            for place, contestant in enumerate(row["rounds"][0]):
                (label, color), time = CONTESTANTS[contestant], figure(row, contestant, "frame_ms")
                y = line_of(row) + 0.27 * (place - 1)
                legend[label] = panel.barh(y, time.median, 0.25, color=color, xerr=whiskers(time), error_kw={"lw": 0.6})
                panel.annotate(number(time.median), (time.most, y), (3, -2.5), textcoords="offset points", size=7.5)
        panel.set(title=driver, xlabel="Milliseconds a frame")
        panel.margins(x=0.12)
    axes[-1].legend(legend.values(), legend.keys(), loc="upper left", bbox_to_anchor=(1, 1))
    return plot


def ratios(results):
    plot, axes, line_of = panels(results, len(FIGURES), 0.3)
    legend = {}
    for panel, (key, title) in zip(axes, FIGURES.items()):
        legend["Bevy"] = panel.axvline(1, color=CONTESTANTS["bevy"][1])
        for place, driver in enumerate(results.drivers()):
            for row in results.measured(driver):
                (mark, color), share, y = DRIVER_MARKS[driver], ratio(row, "bevy", key), line_of(row)
                legend[driver] = panel.errorbar(
                    share.median, y + 0.25 * place - 0.12, xerr=whiskers(share), fmt=mark, color=color, ms=4, lw=0.7
                )
        panel.set(title=title, xscale="log", xlabel="Orogen over Bevy")
        if panel.get_xlim()[0] > 0.01:
            panel.set_xticks([tick for tick in (0.03, 0.1, 0.3, 1, 3) if tick < panel.get_xlim()[1]])
        panel.xaxis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:g}"), minor_formatter=NullFormatter())
    axes[-1].legend(legend.values(), legend.keys(), loc="upper left", bbox_to_anchor=(1, 1))
    return plot


def write(results, folder):
    folder.mkdir(exist_ok=True)
    with matplotlib.rc_context(STYLE):
        for file, plot in {"performance-frames.svg": frame_times, "performance-ratios.svg": ratios}.items():
            plot(results).savefig(folder / file, metadata={"Date": None, "Creator": None})
