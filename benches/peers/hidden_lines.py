"""Times isometric hidden-line drawings beside OpenCASCADE's HLRBRep, then on growing models.

Needs cadquery-ocp. Usage: hidden_lines.py PROGRAM [STEP_FILE ...]

Times are processor times on one thread, the least of three runs. Spokeshave's is that of the whole
program: starting, reading, meshing, hiding and writing SVG. OpenCASCADE's reading is timed apart.
The last column holds the drawings against each other, by the length of their visible lines.
"""

import itertools
import json
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_Algo, HLRBRep_HLRToShape
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

Polyline = list[tuple[float, float]]
RUNS = 3
SAMPLES = 48


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    least = math.inf
    for _ in range(RUNS):
        start = now()
        result = work()
        least = min(least, now() - start)
    return least, result


def ours(program: str, model: Path, svg: Path, *flags: str) -> None:
    command = [program, "draw", str(model), "-o", str(svg), "--dashed", "--threads", "1", "-q"]
    subprocess.run([*command, *flags], check=True)


def our_visible(svg: Path) -> list[Polyline]:
    groups = re.findall(r'<g class="(?:edge|silhouette)"(.*?)</g>', svg.read_text(), re.DOTALL)
    paths = re.findall(r'd="(.*?)"', "".join(groups))
    return [[(float(x), float(y)) for x, y in re.findall(r"[ML](\S+) ([^L]+)", d)] for d in paths]


def read(path: Path) -> Any:
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def theirs(shape: Any) -> list[Any]:
    """Visible sharp edges and outlines, then hidden ones."""
    algorithm = HLRBRep_Algo()
    # Solids only: some files also hold construction curves, which Spokeshave does not read.
    solids = TopExp_Explorer(shape, TopAbs_SOLID)
    while solids.More():
        algorithm.Add(solids.Current())
        solids.Next()
    algorithm.Projector(HLRAlgo_Projector(gp_Ax2(gp_Pnt(), gp_Dir(1, -1, 1), gp_Dir(1, 1, 0))))
    algorithm.Update()
    algorithm.Hide()
    out = HLRBRep_HLRToShape(algorithm)
    return [out.VCompound(), out.OutLineVCompound(), out.HCompound(), out.OutLineHCompound()]


def sampled(compounds: list[Any]) -> list[Polyline]:
    lines = []
    for compound in compounds:
        edges = TopExp_Explorer(compound, TopAbs_EDGE)
        while edges.More():
            curve = BRepAdaptor_Curve(TopoDS.Edge(edges.Current()))
            start, end = curve.FirstParameter(), curve.LastParameter()
            points = (curve.Value(start + (end - start) * i / SAMPLES) for i in range(SAMPLES + 1))
            lines.append([(point.X(), point.Y()) for point in points])
            edges.Next()
    return lines


def ink(lines: list[Polyline]) -> float:
    """The length of the lines over the width of the drawing."""
    xs = [x for line in lines for x, _ in line]
    length = sum(math.dist(a, b) for line in lines for a, b in itertools.pairwise(line))
    return length / (max(xs) - min(xs))


def compare(program: str, files: list[Path], svg: Path) -> None:
    print("| part | ours, ms | HLRBRep, ms | times as fast | with its reading | visible length |")
    print("|---|---|---|---|---|---|")
    for path in files:
        own, _ = timed(partial(ours, program, path, svg))
        reading, shape = timed(partial(read, path))
        hiding, compounds = timed(partial(theirs, shape))
        agreement = ink(our_visible(svg)) / ink(sampled(compounds[:2]))
        print(
            f"| {path.stem} | {1e3 * own:.0f} | {1e3 * hiding:.0f} | {hiding / own:.1f} "
            f"| {(reading + hiding) / own:.1f} | {agreement:.3f} |",
            flush=True,
        )


def grow(program: str, svg: Path) -> None:
    """Cubic lattices of drums, each meshed alike and as many pixels wide."""
    print("\n| drums | ms | µs over n log₂ n |\n|---|---|---|")
    model = svg.with_name("lattice.json")
    for side in [4, 8, 16, 25]:
        drum = {"type": "cylinder", "radius": 0.3, "height": 0.6}
        places = itertools.product(range(side), repeat=3)
        parts = [{"shape": {**drum, "transform": [{"translate": at}]}} for at in places]
        model.write_text(json.dumps({"version": 1, "parts": parts}))
        flags = ["--view", "trimetric", "--tolerance", "0.001", f"--size={200 * side}x{200 * side}"]
        seconds, n = timed(partial(ours, program, model, svg, *flags))[0], len(parts)
        print(f"| {n} | {1e3 * seconds:.0f} | {1e6 * seconds / (n * math.log2(n)):.0f} |")


def main() -> None:
    program, *files = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        svg = Path(folder, "drawing.svg")
        compare(os.path.abspath(program), [Path(file) for file in files], svg)
        grow(os.path.abspath(program), svg)


if __name__ == "__main__":
    main()
