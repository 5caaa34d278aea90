"""What is compared, and with which settings."""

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
    # The settings to try for each contestant, as words that its harness knows.
    bevy: tuple[str, ...]
    orogen: tuple[str, ...] = ("",)


CULLING = ("", "direct", "gpu-culling", "occlusion")
FRUSTUM = ("", "cpu-culling")
SCENES = {
    "still": Scene("A million still", CULLING, FRUSTUM),
    "moving": Scene("100,000 moving", CULLING, FRUSTUM),
    "figures": Scene("1,000 figures", CULLING, FRUSTUM),
    "street": Scene("Street walk", ("direct", "gpu-culling", "occlusion", "occlusion gpu-culling"), ("hiz", "chc", "predicated")),
    "terrain": Scene("Terrain", ("direct chunk=32", "direct chunk=64", "chunk=64", "occlusion chunk=64")),
}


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
