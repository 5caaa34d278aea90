"""What is compared, with which settings, and against which targets."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
SIZE = (1024, 768)
SHADINGS = ("unlit", "lit")
# `gpu` is whatever device the system offers; the others come from tools/with-driver.
DRIVERS = ("lavapipe", "lavapipe-new", "gpu")
# The camera paths have 1,200 frames. Rounds start at even steps along this many of them.
PATH_FRAMES = 1000


@dataclass(frozen=True)
class Scene:
    title: str
    # The most that Orogen's frame time may be, as a share of Bevy's.
    frame_target: float
    # The settings to try for each contestant, as words that its harness knows.
    bevy: tuple[str, ...]
    orogen: tuple[str, ...] = ("",)


CULLING = ("", "direct", "gpu-culling", "occlusion")
FRUSTUM = ("", "cpu-culling")
SCENES = {
    "still": Scene("A million still", 1 / 2, CULLING, FRUSTUM),
    "moving": Scene("100,000 moving", 1 / 2, CULLING, FRUSTUM),
    "figures": Scene("1,000 figures", 1 / 2, CULLING, FRUSTUM),
    "street": Scene("Street walk", 1 / 5, ("direct", "gpu-culling", "occlusion", "occlusion gpu-culling"), ("hiz", "chc", "predicated")),
    "terrain": Scene("Terrain", 1 / 5, ("direct chunk=32", "direct chunk=64", "chunk=64", "occlusion chunk=64")),
}

# The most that Orogen's figure may be, as a share of Bevy's.
TARGETS = {"cpu_ms": 1 / 10, "memory_mb": 1 / 3, "first_frame_ms": 1 / 2}
FLOOR_TARGET = 1.5


def target(scene, figure):
    return SCENES[scene].frame_target if figure == "frame_ms" else TARGETS[figure]


def lit_candidates(unlit_best):
    """Culling costs the same with light as without, but a depth pass may now pay for itself."""
    words = unlit_best.split()
    if "occlusion" in words:
        return (unlit_best,)
    return (unlit_best, " ".join([word for word in words if word != "direct"] + ["occlusion"]))


@dataclass(frozen=True)
class Benchmark:
    """A comparison whose figures stand on a technique's own page."""

    bench: str
    arguments: tuple[str, ...]
    peer: str
    packages: tuple[str, ...]


OTHERS = {
    "gdal": Benchmark("pyramid", ("sizes",), "GDAL", ("gdal-bin", "python3-gdal")),
    "opensubdiv": Benchmark("subdiv", ("evaluation",), "OpenSubdiv", ("libosd-dev",)),
    "scikit-image": Benchmark("voxel", ("volume",), "scikit-image", ("python3-skimage",)),
}
