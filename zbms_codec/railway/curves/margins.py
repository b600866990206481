"""Speed margins: above a ceiling speed, and for the inaccuracy of the measured speed."""

from functools import cache
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from zbms_codec.railway.curves.steps import Floats, floats
from zbms_codec.railway.profiles import load_profile

Margin = Literal["warning", "service", "emergency"]


def ceiling_margin_kmh(margin: Margin, ceiling_kmh: ArrayLike) -> Floats:
    """dV_warning, dV_sbi or dV_ebi in km/h for each ceiling speed (3.13.9.2.3 to 3.13.9.2.6)."""
    speeds, margins = _points()[margin]
    return floats(np.interp(floats(ceiling_kmh), speeds, margins))


def speed_inaccuracy_kmh(speed_kmh: ArrayLike) -> Floats:
    """The largest error of a healthy speed measurement, in km/h (SUBSET-041 5.3.1.2)."""
    return floats(np.interp(floats(speed_kmh), (30, 500), (2, 12)))


@cache
def _points() -> dict[str, Floats]:
    etcs = load_profile("etcs").operating.margins
    return {margin: floats(getattr(etcs, margin)).T for margin in get_args(Margin)}
