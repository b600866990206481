"""The public names. A name can join these lists; none can leave."""

import pytest

import zbms_codec
import zbms_jru

PUBLIC = {
    zbms_codec: """EncodeError Field InputError LayoutError Message Origin Packet Problem Shaping
        ZbmsError check decode decode_all diff encode explain load_layouts read_site shape
        to_document unshape""",
    zbms_jru: """EDITIONS IngestResult Record SimulatedDump Store Verification build_record
        ingest parse_record plot report simulate verify""",
}


@pytest.mark.parametrize("package", PUBLIC, ids=lambda package: package.__name__)
def test_public_names_are_there(package):
    assert sorted(package.__all__) == sorted(PUBLIC[package].split())
    for name in package.__all__:
        assert callable(getattr(package, name)) or name.isupper()
