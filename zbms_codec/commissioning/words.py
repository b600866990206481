"""The site list's words as they are shown in findings and protocols."""

from zbms_codec.translation import _

ROLES = {
    "entry": _("entry"),
    "exit": _("exit"),
    "block": _("block"),
    "main": _("main"),
    "distant": _("distant"),
    "repeater": _("repeater"),
    "crossing": _("crossing"),
    "calibration": _("calibration"),
    "correction": _("correction"),
    "traction": _("traction"),
    "restriction": _("restriction"),
    "changeover": _("changeover"),
    "upgrade": _("upgrade"),
    "neighbour": _("neighbour"),
    "other": _("other"),
}
REACTIONS = {
    "emergency_brake": _("emergency brake"),
    "service_brake": _("service brake"),
    "none": _("none"),
}
RELEASES = {"manual": _("manual"), "draw_up": _("draw-up")}
FIXED, SWITCHABLE = _("fixed"), _("switchable")
