"""The ZBMS expectation window (RhB 21187 v5.0, 6.11), for planning and for recorder analyses."""

import math
from dataclasses import dataclass

ACCURACY_CHOICES = ("last", "expected", "larger")


@dataclass(frozen=True, kw_only=True)
class ZbmsWindow:
    """A group announced at the distance d is expected from d - c to d + c.

    c = accuracy + `drift` x d. `accuracy_of` says whose accuracy counts: that of the `last` group
    (6.11), that of the `expected` one (6.14.3, 6.14.4), or the `larger` of the two. The fields are
    the limits of rule Z12. In the methods, an accuracy of None is the normal one.
    """

    accuracy_of: str
    drift: float
    normal_accuracy_m: float
    least_accuracy_m: float
    max_accuracy_m: float

    def accuracy(self, last_m: float | None, expected_m: float | None) -> float:
        """The accuracy that counts between the last group and the expected one."""
        last, expected = self._counted(last_m), self._counted(expected_m)
        return {"last": last, "expected": expected, "larger": max(last, expected)}[self.accuracy_of]

    def confidence_interval(self, distance_m: float, accuracy_m: float | None) -> float:
        """c at a distance from the last group, for the accuracy that counts."""
        return self._counted(accuracy_m) + self.drift * distance_m

    def bounds(
        self, distance_m: float, last_m: float | None, expected_m: float | None
    ) -> tuple[float, float]:
        """The start and end of the window, as distances from the last group."""
        c = self.confidence_interval(distance_m, self.accuracy(last_m, expected_m))
        return distance_m - c, distance_m + c

    def announcements(
        self, surveyed_m: float, last_m: float | None, expected_m: float | None
    ) -> tuple[float, float]:
        """The least and the largest announced distance whose window holds a surveyed one."""
        accuracy = self.accuracy(last_m, expected_m)
        most = (surveyed_m + accuracy) / (1 - self.drift) if self.drift < 1 else math.inf
        return max(0.0, surveyed_m - accuracy) / (1 + self.drift), most

    def _counted(self, accuracy_m: float | None) -> float:
        """A calibration balise is set to 0 and counts as `least_accuracy_m`."""
        given = self.normal_accuracy_m if accuracy_m is None else accuracy_m
        return float(max(min(given, self.max_accuracy_m), self.least_accuracy_m))
