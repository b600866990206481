import pytest

from zbms_codec.language import VERSIONS, frame, language
from zbms_codec.language.definitions import locate
from zbms_codec.layout import bit_range


@pytest.mark.parametrize("version", VERSIONS)
def test_the_constants_agree_with_the_layouts(version):
    for kind, bits in zip(("balise", "loop"), frame.HEADER_BITS, strict=True):
        header = language(version).headers[kind]
        assert bit_range(header) == (bits, bits)
        assert locate(header, "M_VERSION") == frame.M_VERSION_AT
        assert locate(header, "Q_MEDIA").start == frame.Q_MEDIA_AT
