"""The braking curves' inputs, taken from a picture; or the reason why there are none."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf

from zbms_codec.errors import InputError
from zbms_codec.railway.curves import NationalValues, Supervision, Track, Train
from zbms_codec.railway.curves.brakes import adhesion_cap, brakes_of
from zbms_codec.railway.curves.deceleration import GRAVITY
from zbms_jru.replay.log import KMH
from zbms_jru.replay.national_values import value_of
from zbms_jru.replay.picture import Areas, Picture
from zbms_jru.replay.train_data import recorded_train
from zbms_jru.replay.vocabulary import SPECIAL_BRAKES

# The edition of SUBSET-026 for each recorder edition. Baseline 2 has no harmonised curves.
RULES_OF_EDITION = {"3.1.0": "3.4.0", "3.3.0": "3.6.0", "4.0.0": "4.0.0"}

BASELINE_2 = "Baseline 2 has no harmonised supervision limits"
NO_TRAIN_DATA = "the log holds no train data"
NO_NATIONAL_VALUES = "the log holds no national values"
NO_INTERFACE = "the log does not show the brake interfaces"

# What `reach_m` allows on top of the brakes: the speed inaccuracy and an acceleration of 1.5 m/s²
# for a few seconds; T_driver and the least T_indication, and the lead that a verdict allows.
_SPEED_ALLOWANCE_KMH, _TIME_ALLOWANCE_S = 30.0, 16.0
_LEAST_DECELERATION = 0.05


class CannotTell(Exception):
    """An input is missing. The argument says which, as a clause for the reader."""


class BrakingModel:
    """The train and national values of one picture, with weak (-1), middle or strong (1) brakes.

    Raises:
        CannotTell: An input of the curves is missing or unusable.
    """

    def __init__(self, picture: Picture, rules: str | None) -> None:
        if rules is None:
            raise CannotTell(BASELINE_2)
        national = picture.national.curves if picture.national else None
        data = picture.train
        missing = [
            *([] if data and (data.recorded or data.supplied) else [NO_TRAIN_DATA]),
            *([] if national else [NO_NATIONAL_VALUES]),
        ]
        if missing or not national:
            both = "the log holds no train data and no national values"
            raise CannotTell(both if len(missing) > 1 else missing[0])
        if not picture.interface:
            raise CannotTell(NO_INTERFACE)
        self._picture, self._rules, self.national = picture, rules, national
        self._supervisions: dict[int, Supervision] = {}
        try:
            self.weakest = self._train(-1, inhibited=bool(picture.brake_inhibitions))
            self._deceleration, self.build_up_s = _weakest(self.weakest, national)
        except KeyError as error:
            raise CannotTell(f"the train data lack {error.args[0]}") from None
        except InputError as error:
            raise CannotTell(f"the train data cannot be used: {error.cause}") from None

    def supervision(self, strength: int) -> Supervision:
        if strength not in self._supervisions:
            picture = self._picture
            areas = ((area.start_m, area.end_m) for area in picture.slippery)
            # Which brake an area forbids is left open: the weak train loses all, the others none.
            forbidden = picture.brake_inhibitions[:1] if strength < 0 else ()
            track = Track(
                gradients=tuple(_gradients(picture.gradients)),
                default_gradient=picture.default_gradient,
                slippery=((-inf, inf),) if picture.driver_chose_slippery else tuple(areas),
                brake_changes=tuple((area.start_m, self.weakest) for area in forbidden),
            )
            try:
                found = Supervision(self._rules, self._train(strength), self.national, track)
            except (KeyError, InputError):
                raise CannotTell("the train data cannot be used") from None
            self._supervisions[strength] = found
        return self._supervisions[strength]

    def reach_m(self, speed_kmh: float) -> float:
        """No target farther ahead than this has any limit at a train of this speed."""
        picture, deceleration = self._picture, self._deceleration
        if picture.slippery or picture.driver_chose_slippery:
            deceleration = min(deceleration, adhesion_cap(self.weakest, self.national))
        steepest = min(0, picture.default_gradient, *(area.value for area in picture.gradients))
        deceleration += GRAVITY * steepest / 1000
        if deceleration < _LEAST_DECELERATION or self.national.Q_NVGUIPERM:
            return inf
        speed = (speed_kmh + _SPEED_ALLOWANCE_KMH) / KMH
        return speed * speed / (2 * deceleration) + speed * (self.build_up_s + _TIME_ALLOWANCE_S)

    def _train(self, strength: int, *, inhibited: bool = False) -> Train:
        data, interface = self._picture.train, self._picture.interface
        assert data and interface
        if not data.recorded:
            assert data.supplied
            return replace(
                data.supplied,
                service_brake_interface=interface.service_brake,
                traction_cut_off_interface=interface.traction_cut_off,
                service_brake_feedback=interface.feedback,
            )
        level = int(value_of(self._picture.national, "M_NVEBCL")[0])
        states = self._picture.special_brakes
        if inhibited and 0 in data.recorded.every("M_BRAKE_GAMMA_CONF"):
            states = states | dict.fromkeys(SPECIAL_BRAKES, False)
        return recorded_train(data.recorded, interface, frozenset(states.items()), level, strength)


@lru_cache(maxsize=256)
def _weakest(train: Train, national: NationalValues) -> tuple[float, float]:
    """The lowest deceleration on level track, and all the time that the brakes may take."""
    brakes = brakes_of(train, national)
    lowest = min(value for _, value in (*brakes.safe, *brakes.service))
    times = brakes.emergency_to_speed.build_up + 2 * brakes.service_to_speed.build_up
    return lowest, times + train.t_traction_cut_off_s


def _gradients(areas: Areas) -> Iterator[tuple[float, float | None]]:
    for area, following in zip(areas, (*areas[1:], None), strict=False):
        yield area.start_m, area.value
        if area.end_m < (following.start_m if following else inf):
            yield area.end_m, None
