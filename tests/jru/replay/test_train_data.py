import pytest

from zbms_jru.replay.packets import Packet
from zbms_jru.replay.train_data import TrainData


@pytest.mark.parametrize(
    ("recorded", "suits"),
    [({"M_LOADINGGAUGE": 3}, True), ({"M_LOADINGGAUGE": 2}, False), ({}, True)],
)
def test_a_loading_gauge_that_an_export_lacks_gives_no_stop(recorded, suits):
    codes = {"M_AXLELOADCAT": 1, **recorded}
    train = TrainData(100, 120, recorded=Packet(2, 0, list(codes), list(codes.values())))
    line_takes_gb = Packet(70, 1, ["M_LINEGAUGE"], [0b0100])
    assert train.suits(line_takes_gb) is suits
