"""The header of a printed record. A value that cannot be read costs only its own column."""

from zbms_codec.language import VERSION_CODES
from zbms_codec.layout import Variable
from zbms_codec.layout.meaning import is_spare
from zbms_jru.editions import Edition
from zbms_jru.importers.printed.entries import (
    MILLISECONDS,
    OWN_MESSAGE,
    SPEED_KMH,
    VALUE_FORMS,
    Form,
)
from zbms_jru.importers.printed.matching import Draft, MismatchError, Part, Printed
from zbms_jru.importers.printed.values import DRIVER

# These reach the columns of `records` as they are printed, not by way of bits: an export may
# state them more finely than the edition's header does, or have them where that has none.
DIRECT = ("TTS", MILLISECONDS, DRIVER, "NID_OPERATIONAL", SPEED_KMH)

_GENERAL_MESSAGE = 1  # it has no body, in every edition
_OFTEN_UNPRINTED = frozenset({"L_MESSAGE", "NID_ENGINE", "M_VERSION"})
_AFTER_MODE = frozenset({*DIRECT, *_OFTEN_UNPRINTED})


def split(printed: Printed) -> tuple[list[int], list[int]]:
    """The lines with a value in the header, and those in the body.

    The header ends at the first block after a value. If the body has no block, M_MODE ends it.
    """
    header: list[int] = []
    body: list[int] = []
    lines = header
    for index, name in enumerate(printed.names):
        if name.form in VALUE_FORMS:
            lines.append(index)
        elif name.form is Form.BLOCK and header:
            lines = body
    names = [printed.names[index].variable for index in header]
    if lines is body or "M_MODE" not in names:
        return header, body
    end = names.index("M_MODE") + 1
    while end < len(names) and names[end] in _AFTER_MODE:
        end += 1
    return header[:end], header[end:]


class Header(Part):
    """`unstated` names the variables without a code. `direct` has the line of each of DIRECT.

    Raises MismatchError if the number of the message is not stated: then there is no record.
    """

    def __init__(self, printed: Printed, lines: list[int], edition: Edition, draft: Draft) -> None:
        super().__init__(printed, lines, "the header", draft)
        self._edition = edition
        self.unstated: set[str] = set()
        self.is_own = self.take(OWN_MESSAGE) is not None
        self.direct = {name: self._direct(name) for name in DIRECT}
        self.read(edition.header)
        if "NID_LRBG" in self.unstated:
            self.take("NID_C", "NID_BG")  # one without the other names no group
        self.finish()

    def _direct(self, name: str) -> int | None:
        if (index := self.take(name)) is None:
            return None
        printed = self.printed.names[index]
        if printed.form is Form.UNREADABLE:
            self.draft.note(index, f"{name} in the header has a value of unknown form")
        return index if printed.form in (Form.CODE, Form.TEXT) else None

    def _character(self, variable: Variable) -> bool:
        return False

    def _in_place(self, variable: Variable) -> int | None:
        return None

    def add_parts(self, variable: Variable, lines: list[int]) -> int | None:
        if (code := super().add_parts(variable, lines)) is None:
            self.unstated.add(variable.name)
        return code

    def add_value(self, variable: Variable, index: int | None) -> int | None:
        name = variable.name
        fault = None if index is None else self.fault(variable, index)
        if index is not None and fault is None:
            return super().add_value(variable, index)
        if name == "NID_MESSAGE" and not self.is_own:
            raise MismatchError(index or 0, fault or "an entry without NID_MESSAGE")
        if index is not None and fault and self.printed.names[index].form is not Form.UNKNOWN:
            self.draft.note(index, fault)
        elif index is None and name != "NID_MESSAGE" and not name.startswith(DIRECT):
            what = f"the header has no {variable.shown}"
            self.draft.note(self.first, what, harmless=name in _OFTEN_UNPRINTED)
        self.unstated.add(name)
        self.draft.add_unstated(variable.bits, self._placeholder(variable))
        return None

    def _steering(self, name: str) -> int:
        return self.codes[name] or 0

    def _placeholder(self, variable: Variable) -> int:
        """A code that the reader takes without complaint. Its column is made NULL afterwards."""
        if variable.name == "NID_MESSAGE":
            return _GENERAL_MESSAGE
        if variable.name == "M_VERSION":
            return VERSION_CODES[self._edition.highest_version]
        return int(is_spare(variable, 0))
