"""Holds spline evaluation and interpolation against SciPy's, on seeded random input.

Needs NumPy, SciPy and Cargo. Fails if a point or derivative differs by more than 1e-10 of the
largest of its kind on that curve.
"""

import json
import subprocess
import sys
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline, CubicHermiteSpline, CubicSpline, make_interp_spline

Array: TypeAlias = NDArray[np.float64]
Json = dict[str, Any]
# Given Spokeshave's knots: the points, first and second derivatives that SciPy expects.
Reference = Callable[[Array], list[Array]]
Case = tuple[str, Json, Reference]

LIMIT = 1e-10
ROUNDS = 200
POINTS = 1_000_000
RANDOM = np.random.default_rng(1)


def ask(questions: list[Json]) -> list[Json]:
    command = ["cargo", "run", "--quiet", "--release", "--bin", "spline_answers"]
    lines = "\n".join(json.dumps(question, default=np.ndarray.tolist) for question in questions)
    answers = subprocess.check_output(command, cwd=Path(__file__).parent, input=lines, text=True)
    return [json.loads(line) for line in answers.splitlines()]


def orders(spline: Any, at: Array) -> list[Array]:
    return [spline(at, nu=order) for order in range(3)]


def known(values: list[Array]) -> Reference:
    return lambda _: values


def evaluation(rational: bool) -> Case:
    degree = int(RANDOM.integers(1, 13))
    count = degree + int(RANDOM.integers(1, 12))
    steps = RANDOM.uniform(0.1, 1, count + degree + 1)
    if RANDOM.random() < 0.5:
        steps[1 : degree + 1] = steps[count + 1 :] = 0
    inner = np.arange(degree + 2, count)
    steps[inner[(inner % degree != 0) & (RANDOM.random(len(inner)) < 0.3)]] = 0
    knots, points = np.cumsum(steps), RANDOM.uniform(-1, 1, (count, 3))
    weights = RANDOM.uniform(0.2, 5, (count, 1)) if rational else np.ones((count, 1))
    at = np.concatenate(
        [RANDOM.uniform(knots[degree], knots[count], 50), knots[degree : count + 1]]
    )
    a, w = (orders(BSpline(knots, c, degree), at) for c in (points * weights, weights))
    point = a[0] / w[0]
    first = (a[1] - w[1] * point) / w[0]
    second = (a[2] - 2 * w[1] * first - w[2] * point) / w[0]
    spline = {
        "knots": {"degree": degree, "values": knots},
        "points": points,
        "weights": weights[:, 0] if rational else None,
    }
    question = {"method": "given", "spline": spline, "at": at}
    return "NURBS" if rational else "B-spline", question, known([point, first, second])


def interpolation(spacing: str, power: float) -> Iterator[Case]:
    count = int(RANDOM.integers(2, 40))
    points, at = RANDOM.uniform(-1, 1, (count, 3)), RANDOM.random(50)
    tangents = RANDOM.uniform(-9, 9, (count, 3))
    common = {"points": points, "spacing": spacing, "at": at}

    def parameters(of: Array) -> Array:
        lengths = np.cumsum(np.linalg.norm(np.diff(of, axis=0), axis=1) ** power)
        return np.concatenate([[0.0], lengths / lengths[-1]])

    def cubic(name: str, ends: object, condition: object, through: Array) -> Case:
        values = orders(CubicSpline(parameters(through), through, bc_type=condition), at)
        return f"cubic, {name}", {**common, "method": "cubic", "ends": ends}, known(values)

    t = parameters(points)
    yield cubic("natural", "natural", "natural", points)
    yield cubic("not-a-knot", "not_a_knot", "not-a-knot", points)
    yield cubic("clamped", {"clamped": tangents[:2]}, [(1, v) for v in tangents[:2]], points)
    if count > 2:
        yield cubic("periodic", "periodic", "periodic", np.vstack([points, points[:1]]))
    hermite = orders(CubicHermiteSpline(t, points, tangents), at)
    yield "Hermite", {**common, "method": "hermite", "tangents": tangents}, known(hermite)

    degree = int(RANDOM.integers(1, min(count, 8)))
    means = [t[i : i + degree].mean() for i in range(1, count - degree)]
    averaged = np.concatenate([np.zeros(degree + 1), means, np.ones(degree + 1)])
    through = orders(make_interp_spline(t, points, degree, averaged), at)
    yield "global", {**common, "method": "global", "degree": degree}, known(through)

    def nearest(knots: Array) -> list[Array]:
        basis, ends = BSpline.design_matrix(t, knots, degree).toarray(), points[[0, -1]]
        free = np.linalg.lstsq(basis[:, 1:-1], points - basis[:, [0, -1]] @ ends)[0]
        return orders(BSpline(knots, np.vstack([ends[0], free, ends[1]]), degree), at)

    fewer = int(RANDOM.integers(degree + 1, count + 1))
    yield (
        "least squares",
        {**common, "method": "least squares", "degree": degree, "count": fewer},
        nearest,
    )


def compare_values() -> bool:
    cases = [evaluation(rational) for rational in (False, True) for _ in range(3 * ROUNDS)]
    for spacing, power in [("uniform", 0.0), ("chordal", 1.0), ("centripetal", 0.5)] * ROUNDS:
        cases.extend(interpolation(spacing, power))
    errors: dict[str, list[float]] = {}
    for (name, _, reference), answer in zip(cases, ask([case[1] for case in cases]), strict=True):
        found = np.array(answer["values"], dtype=float)
        for order, expected in enumerate(reference(np.array(answer["knots"]))):
            scale = max(1.0, np.abs(expected).max())
            errors.setdefault(name, []).append(np.abs(found[:, order] - expected).max() / scale)
    for name, each in errors.items():
        print(f"{name:28} {len(each) // 3:4} curves, largest difference {np.max(each):.1e}")
    return all(np.max(each) <= LIMIT for each in errors.values())


def compare_speed() -> None:
    turns, t = 0.01 * np.arange(POINTS), np.linspace(0, 1, POINTS)
    points = np.column_stack([np.cos(turns), np.sin(turns), 0.1 * turns])
    knots, controls = np.clip(np.arange(-3, 11) / 7, 0, 1), RANDOM.uniform(0.5, 2, (10, 4))
    homogeneous = BSpline(knots, controls, 3)

    def evaluate() -> object:
        values = homogeneous(t)
        return values[:, :3] / values[:, 3:]

    spline = {
        "knots": {"degree": 3, "values": knots},
        "points": controls[:, :3] / controls[:, 3:],
        "weights": controls[:, 3],
    }
    [ours] = ask([{"method": "given", "spline": spline, "time": POINTS}])
    theirs: dict[str, Callable[[], object]] = {
        "cubic spline": lambda: CubicSpline(t, points),
        "quintic interpolation": lambda: make_interp_spline(t, points, 5),
        "points of a rational cubic": evaluate,
    }
    for name, run in theirs.items():
        ratio = ours[name] / min(timeit.repeat(run, number=1, repeat=5))
        print(
            f"{name:28} {ours[name] * 1e9 / POINTS:6.1f} ns a point, {ratio:.2f} times SciPy's time"
        )


if __name__ == "__main__":
    agreed = compare_values()
    compare_speed()
    sys.exit(0 if agreed else 1)
