def test_variable(zbms):
    shown = zbms("explain", "nid_bg").stdout
    assert shown.startswith("NID_BG: balise group\n")
    assert "bits: 14" in shown
    assert "code 16383: unknown (linking only)" in shown


def test_each_form_is_given_with_its_versions(zbms):
    shown = zbms("explain", "V_LOA").stdout
    assert "V_EMA: speed at end of authority\n  versions: 2.1, 2.2, 2.3, 3.0" in shown
    assert "V_LOA: speed at end of authority\n  versions: 1.0, 1.1, 2.0" in shown


def test_packet_in_both_directions_and_message(zbms):
    shown = zbms("explain", "5").stdout
    assert shown.startswith("Packet 5, track to train: Linking")
    assert "Packet 5, train to track: Train running number" in shown
    assert "packet 15" in zbms("explain", "3", "--message").stdout
    assert "NOT VERIFIED" in zbms("explain", "76", "--system-version", "1.0").stdout


def test_unknown_name_gets_a_suggestion(zbms):
    result = zbms("explain", "NID_GB")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "NID_BG" in result.stderr
