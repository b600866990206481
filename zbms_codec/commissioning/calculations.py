"""The formulas by rule id, each with the figures that an engineer wants to see together."""

import inspect
import math
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

from zbms_codec.commissioning import formulas as f


class Figure(NamedTuple):
    quantity: str
    value: float
    unit: str = "m"
    limit: Literal["least", "largest", ""] = ""

    def rounded(self, decimals: int) -> float:
        """A least value is never rounded down, and a largest never up."""
        if isinstance(self.value, int) or not self.limit or math.isinf(self.value):
            return round(self.value, decimals)
        whole = math.ceil if self.limit == "least" else math.floor
        return float(whole(round(self.value * 10**decimals, 4)) / 10**decimals)


class Calculation(NamedTuple):
    """The parameters of `formula` are the inputs; `figures` names what comes of them."""

    title: str
    formula: Callable[..., Any]
    figures: Callable[[Any, dict[str, Any]], list[Figure]]
    example: str

    @property
    def parameters(self) -> Iterator[inspect.Parameter]:
        """Those that take a figure or a profile."""
        every = inspect.signature(self.formula).parameters.values()
        return (parameter for parameter in every if parameter.annotation is not bool)

    def __call__(self, **inputs: Any) -> list[Figure]:
        return self.figures(self.formula(**inputs), inputs)


def _one(figure: Figure) -> Callable[[Any, dict[str, Any]], list[Figure]]:
    return lambda value, _: [figure._replace(value=value)]


def _sleepers(most: int, inputs: dict[str, Any]) -> list[Figure]:
    return [
        Figure("as a largest spacing, in sleepers", most, ""),
        Figure("as a least spacing, in sleepers", f.sleeper_count(**inputs, least=True), ""),
    ]


def _window(window: tuple[float, float], _: dict[str, Any]) -> list[Figure]:
    start, end = window
    return [Figure("window start", start), Figure("window end", end), Figure("length", end - start)]


def _shift(shift: float, inputs: dict[str, Any]) -> list[Figure]:
    longest = f.longest_approach(accuracy_m=inputs["accuracy_m"], profile=inputs["profile"])
    over = Figure("too far from the last group by", inputs["distance_m"] - longest)
    figures = [
        Figure("target shift", shift),
        Figure("largest distance allowed", longest, limit="largest"),
    ]
    return figures + [over] * (round(over.value, 3) > 0)


def _backlog(distance: float, inputs: dict[str, Any]) -> list[Figure]:
    p = f.processing_distance(speed_kmh=inputs["speed_kmh"], profile=inputs["profile"])
    return [
        Figure("processing distance p", p),
        *(Figure(f"backlog after gap {n}", late) for n, late in enumerate(f.backlogs(**inputs), 1)),
        Figure("least distance to the next group", distance, limit="least"),
    ]


_LEAST = _one(Figure("least distance", 0, limit="least"))
CALCULATIONS = {
    "Z04": Calculation("Least distance between groups", f.group_distance, _LEAST, "--speed-kmh 60"),
    "Z07": Calculation(
        "Warning magnet to first group", f.warning_magnet_distance, _LEAST, "--speed-kmh 90"
    ),
    "Z12": Calculation(
        "Confidence interval",
        f.confidence_interval,
        _one(Figure("confidence interval", 0)),
        "--distance-m 250",
    ),
    "Z13": Calculation("Expectation window", f.expectation_window, _window, "--distance-m 1000"),
    "Z27": Calculation(
        "Real stop before the target",
        f.stopping_shortfall,
        _one(Figure("stop before the target, at most", 0)),
        "--distance-m 150",
    ),
    "Z28": Calculation("Target beyond the signal", f.target_shift, _shift, "--distance-m 300"),
    "Z31": Calculation(
        "Shift of a speed step at points",
        f.speed_step_shift,
        _one(Figure("largest shift", 0, limit="largest")),
        "--speed-kmh 40 --deceleration-ms2 1",
    ),
    "Z32": Calculation(
        "Distant signal distance",
        f.distant_signal_distance,
        _LEAST,
        "--speed-kmh 60 --overspeed-kmh 5 --reaction-s 1 --propagation-s 2 "
        "--deceleration-ms2 0.8 --gradient-permille -20 --antenna-m 5",
    ),
    "Z33": Calculation(
        "Deceleration from a brake trial",
        f.brake_deceleration,
        _one(Figure("deceleration", 0, "m/s²")),
        "--speed-kmh 72 --stopping-m 240 --build-up-s 2",
    ),
    "Z34": Calculation(
        "Speed step before a rack entry",
        f.rack_entry_distance,
        _one(Figure("largest distance from the entry", 0, limit="largest")),
        "--first-cog-m 3 --distance-m 250 --speed-kmh 10 --deceleration-ms2 1",
    ),
    "D01": Calculation(
        "Spacing in sleepers", f.sleeper_count, _sleepers, "--distance-m 6 --pitch-m 0.6"
    ),
    "D02": Calculation(
        "Least distance between groups, with backlog",
        f.db_group_distance,
        _backlog,
        "--speed-kmh 180 --gap-m 5 --gap-m 3.6 --gap-m 6 --gap-m 2.4",
    ),
}

INPUTS = {
    "distance_m": "Distance from the last group (D01: the spacing).",
    "accuracy_m": "Location accuracy; 0 for a calibration balise.  [default: the normal one, 5]",
    "speed_kmh": "Speed.",
    "overspeed_kmh": "Speed above the line speed that is tolerated.",
    "reaction_s": "Reaction time.",
    "propagation_s": "Propagation time of the brake along the train.",
    "build_up_s": "Build-up time of the brake.",
    "deceleration_ms2": "Deceleration in m/s².",
    "gradient_permille": "Gradient; uphill is positive.",
    "antenna_m": "From the front of the train to the antenna.",
    "stopping_m": "Measured stopping distance.",
    "first_cog_m": "From the front of the train to the first cog.",
    "pitch_m": "Sleeper pitch.",
    "gaps_m": "A gap within the group; repeat it for each, in running order.",
}
