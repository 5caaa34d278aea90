"""Measures Orogen beside its peers, and draws the tables and plots of docs/performance.md from the results."""

import argparse
import os
import platform
import re
import sys
from dataclasses import asdict
from itertools import product
from pathlib import Path

import measure
import page
import plan
import plots
from programs import Failure, Programs, bevy_version, output
from results import Results

# Rounds, frames in a round, and frames for trying a setting.
SOFTWARE, HARDWARE, QUICK = (5, 15, 6), (7, 120, 40), (2, 3, 2)


def count(word):
    if int(word) < 1:
        raise ValueError
    return int(word)


def parse():
    parser = argparse.ArgumentParser("tools/compare", description=__doc__)
    add, names = parser.add_argument, [*plan.SCENES, *plan.OTHERS]
    add("only", nargs="*", metavar="NAME", help=f"run only these, of: {', '.join(names)}")
    add("--driver", action="append", choices=plan.DRIVERS, help="gpu is this machine's own; by default, both lavapipes")
    add("--device", help="for --driver gpu, a part of the device's name")
    add("--shading", action="append", choices=plan.SHADINGS)
    add("--quick", action="store_true", help="{} rounds of {} frames".format(*QUICK))
    add("--rounds", type=count)
    add("--frames", type=count, help="the timed frames in a round")
    add("--map", type=Path, help="an elevation file; by default $OROGEN_TEST_DATA/dem/fuji_srtm1.tif, or generated")
    add("--keep-settings", action="store_true", help="use the best settings of the last run, and try no others")
    add("--draw", action="store_true", help="measure nothing, and draw the page again from its JSON")
    add("--out", type=Path, default=plan.ROOT / "docs", help="the folder for the page, its JSON and its plots")
    add("--work", type=Path, default=plan.ROOT / "target/peers", help="the folder for scenes and pictures")
    add("--orogen", type=Path, help="a build of benches/peers to use as it is")
    add("--bevy", type=Path, help="a build of benches/bevy to use as it is")
    options = parser.parse_args()
    if unknown := set(options.only) - set(names):
        parser.error(f"there is no {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    options.only = [] if options.draw else options.only or names
    rounds, frames, options.tuning_frames = QUICK if options.quick else HARDWARE if options.driver == ["gpu"] else SOFTWARE
    options.rounds, options.frames = options.rounds or rounds, options.frames or frames
    if not options.map and "OROGEN_TEST_DATA" in os.environ:
        options.map = Path(os.environ["OROGEN_TEST_DATA"], "dem/fuji_srtm1.tif")
    return options


def machine():
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"


def compare_scene(options, programs, results, scene):
    source = programs.stage(scene)
    for driver, shading in product(options.driver or plan.DRIVERS[:2], options.shading or plan.SHADINGS):
        print(f"{scene}, {shading}, on {driver}")
        row = measure.Row(driver, scene, shading)
        tuning = options.keep_settings and results.find(driver, scene, shading).get("tuning")
        unlit_tuning = results.find(driver, scene, "unlit").get("tuning")
        tuning = tuning or measure.tune(programs, row, options.tuning_frames, unlit_tuning)
        rounds = measure.rounds(programs, row, tuning, options.rounds, options.frames)
        method = {"machine": machine(), "bevy": bevy_version(), "source": source, "frames": options.frames}
        results.store({**asdict(row), **method, "tuning": tuning, "rounds": rounds})


def run_other(options, name):
    other = plan.OTHERS[name]
    output(["bash", "-c", 'source "$0" && need "$@"', plan.ROOT / "tools/setup", other.peer, *other.packages])
    command = ["cargo", "bench", "--locked", "--manifest-path", plan.ROOT / "Cargo.toml", "--bench", other.bench]
    printed = output([*command, "--", *other.arguments], env={"PYTHON": sys.executable, **os.environ})
    (options.work / f"{name}.txt").write_text(printed)
    print(printed)


def main():
    sys.stdout.reconfigure(line_buffering=True)
    options, failures = parse(), []
    for folder in (options.out, options.work):
        folder.mkdir(parents=True, exist_ok=True)
    results = Results(options.out / "performance.json")
    programs = Programs(options) if set(options.only) & set(plan.SCENES) else None
    for name in options.only:
        try:
            if name in plan.SCENES:
                compare_scene(options, programs, results, name)
            else:
                run_other(options, name)
        except Failure as failure:
            failures.append(f"{name}: {failure}")
    if results.drivers():
        page.write(results, plan.ROOT / "docs/performance.md", options.out / "performance.md")
        plots.write(results, options.out / "images")
        print(f"wrote {options.out / 'performance.md'}")
    if failures:
        raise Failure("\norogen: ".join(failures))


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as error:
        sys.exit(f"orogen: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
