"""Finds each contestant's best settings for a row, and then lets them take turns."""

from dataclasses import dataclass, replace

import plan
from pictures import LEAST_AGREEMENT, agreement
from programs import Failure


@dataclass(frozen=True)
class Row:
    driver: str
    scene: str
    shading: str


def best(trials):
    timed = {settings: result for settings, result in trials.items() if not isinstance(result, str)}
    if not timed:
        raise Failure(f"no setting worked: {trials}")
    return min(timed, key=timed.get)


def tune(programs, row, frames, unlit_tuning):
    """Each candidate's milliseconds a frame, or why it does not count. This also fills the driver's shader cache."""
    scene, is_lit = plan.SCENES[row.scene], row.shading == "lit"
    candidates = {"orogen": scene.orogen, "bevy": scene.bevy}
    if is_lit and unlit_tuning:
        candidates["bevy"] = plan.lit_candidates(best(unlit_tuning["bevy"]))
    tuning, reference = {name: {} for name in candidates}, None
    for name, settings in ((name, settings) for name in candidates for settings in candidates[name]):
        try:
            figures, picture = programs.trial(name, row, settings, plan.PATH_FRAMES // 2, frames)
            reference = picture if reference is None else reference
            agrees = agreement(reference, picture, is_lit) >= LEAST_AGREEMENT
            result = round(figures["frame_ms"], 1) if agrees else "wrong picture"
        except Failure as failure:
            print(f"  {name} failed: {failure}")
            result = "fails"
        print(f"  trying {name} with {settings or 'defaults'}: {result}")
        tuning[name][settings] = result
    return tuning


def one_round(programs, row, settings, first_frame, frames, turn):
    """Everyone draws the same frames in a process of their own. Who goes first changes with `turn`."""
    names = list(settings)
    figures, pictures = {}, {}
    for name in names[turn % len(names) :] + names[: turn % len(names)]:
        figures[name], pictures[name] = programs.trial(name, row, settings[name], first_frame, frames)
    devices = {figures[name]["facts"]["device"] for name in names}
    if len(devices) > 1:
        raise Failure(f"the contestants chose different devices, {sorted(devices)}; name one with --device")
    for name in names[1:]:
        share = figures[name]["agreement"] = agreement(pictures["orogen"], pictures[name], row.shading == "lit")
        if share < LEAST_AGREEMENT:
            raise Failure(f"only {share:.1%} of {name}'s picture matches Orogen's; see {programs.work / row.scene}")
    print("  " + ", ".join(f"{name} {figures[name]['frame_ms']:.1f} ms" for name in names))
    return {name: figures[name] for name in names}


def rounds(programs, row, tuning, count, frames):
    settings = {name: best(tuning[name]) for name in ("orogen", "bevy")}
    if row.shading == "unlit":
        settings["floor"] = ""
    if (row.scene, row.shading) == ("terrain", "unlit"):
        # Plain ground shows only its outline, so the shapes are compared once with colours that follow the height.
        one_round(programs, replace(row, shading="banded"), settings, 0, 1, 0)
    starts = (plan.PATH_FRAMES * turn // count for turn in range(count))
    return [one_round(programs, row, settings, start, frames, turn) for turn, start in enumerate(starts)]
