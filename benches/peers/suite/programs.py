"""Builds and runs the contestants."""

import json
import os
import subprocess
import tempfile
from functools import cache

import pictures
from plan import ROOT

BEVY_MANIFEST = ROOT / "benches/bevy/Cargo.toml"


class Failure(Exception):
    """Something that the user should be told in a line."""


def output(command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False, **options)
    if done.returncode:
        lines = [line.strip() for line in (done.stderr or "").splitlines() if line.strip()]
        raise Failure(" ".join(lines[:4])[:400] or f"{command[0]} ended with status {done.returncode}")
    return done.stdout


def build(manifest, name, *options):
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, output([*command, "--manifest-path", manifest, *options]).splitlines())
    return next(message["executable"] for message in messages if message.get("target", {}).get("name") == name)


def bevy_version():
    lines = BEVY_MANIFEST.with_suffix(".lock").read_text().splitlines()
    return lines[lines.index('name = "bevy"') + 1].split('"')[1]


@cache
def environment(driver):
    if driver == "gpu":
        return dict(os.environ)
    manifest = output([ROOT / "tools/with-driver", driver, "printenv", "VK_ICD_FILENAMES"]).strip()
    return {"XDG_RUNTIME_DIR": tempfile.gettempdir(), "NO_COLOR": "1", **os.environ, "VK_ICD_FILENAMES": manifest}


class Programs:
    def __init__(self, options):
        self.work, self.map, self.device = options.work, options.map, options.device
        self.orogen = options.orogen or build(ROOT / "Cargo.toml", "peers", "--bench", "peers")
        self.bevy = options.bevy or build(BEVY_MANIFEST, "bevy-harness", "--examples")

    def stage(self, scene):
        """Writes the scene that all will read, and returns where its data came from."""
        output([self.orogen, "stage", scene, self.work / scene, *([self.map] if self.map else [])])
        return json.loads((self.work / scene / "stage.json").read_text())["source"]

    def trial(self, contestant, row, settings, first_frame, frames):
        """Runs one process, and returns its figures and its picture."""
        picture = self.work / row.scene / f"{row.driver}-{row.shading}-{first_frame}-{contestant}.rgba"
        trial = {
            "stage": str(self.work / row.scene),
            "lit": row.shading == "lit",
            "banded": row.shading == "banded",
            "settings": settings.split(),
            "device": self.device if row.driver == "gpu" else None,
            "first_frame": first_frame,
            "frames": frames,
            "picture": str(picture),
        }
        program = [self.bevy] if contestant == "bevy" else [self.orogen, contestant]
        printed = output([*program, json.dumps(trial)], env=environment(row.driver), stderr=subprocess.PIPE)
        return json.loads(printed.splitlines()[-1]), pictures.load(picture)
