# ZBMS as the Rhaetian Railway plans it. Other railways may differ: extend this profile.
# Limits named tolerance_m are ours; the source gives none. Units are in the names.
title: ZBMS planning rules
extends: etcs

planning:
  source: RhB 21187 v5.0
  notes:
    - The ZBMS rules are one railway's (RhB, Projektierungsgrundlagen Zugbeeinflussung, 21187 v5.0), read without their figures. The federal ZBMS standard and the supplier's manuals were not read.
    - The content of packet 44 is unpublished and is not checked. Linking, targets, speeds, gradients and loops are checked as the site list states them, and as packets 5 and 134 do.

  rules:
    Z01: {title: A group has two balises; only a calibration balise stands alone, clause: 4.2.1, limits: {balises: 2}}
    Z02: {title: The first balise in the running direction is fixed, clause: "4.2.1, 4.2.2"}
    Z03: {title: Spacing within a group, clause: 4.2.1, limits: {min_m: 2.3, max_m: 6, normal_m: 3, tolerance_m: 0.3}}
    Z04: {title: Spacing between groups, clause: 4.2.1, limits: {base_m: 2.6, m_per_kmh: 0.03, normal_m: 8, normal_up_to_kmh: 120}}
    Z05: {title: A group lies just before its signal; a group signal has one on each track, clause: 4.2.1, limits: {min_m: 1, max_m: 2}}
    Z06: {title: "Mounting on rack track, steel sleepers and steel bridges", clause: "4.2.3, 4.2.4", limits: {rack_offset_mm: 250, steel_sleeper_mm: 60}}
    Z07: {title: Distances at a change between magnets and balises, clause: 6.2.1 to 6.2.3, limits: {magnet_m: 50, magnet_at_kmh: 90, magnet_passed_m: 12, distant_m: 50, acknowledgement_s: 5}}
    Z08: {title: The train detection limit lies far enough after a repeater, clause: 6.6.4, limits: {min_m: 15}}
    Z10: {title: NID_C is one that ZBMS vehicles accept, clause: 7.7.2, limits: {nid_c: [452, 453, 454]}}
    # These limits are the expectation window, for the recorder analyses too. accuracy_of is last
    # (6.11), expected (6.14.3, 6.14.4) or larger.
    Z12: {title: Location accuracy of a group, clause: "6.11", limits: {accuracy_of: last, drift: 0.02, normal_accuracy_m: 5, least_accuracy_m: 1, max_accuracy_m: 63}}
    Z13: {title: A linked group lies within its expectation window, clause: "6.11"}
    Z14: {title: "Linking exists where a loop is announced, and to a crossing light", clause: "6.10"}
    Z15: {title: "Linking from distant to main signal, and through a station", clause: "6.10, 6.14.3"}
    Z16: {title: "Missing a main signal, crossing light or traction change brakes", clause: "6.11"}
    Z17: {title: Missing a correction group or distant signal has no reaction, clause: "6.11"}
    Z18: {title: "Long gaps, and calibration before a speed step", clause: 6.12.6, limits: {max_gap_m: 800, calibration_m: 200}}
    Z19: {title: Slip causes no emergency brake, clause: "6.14.1, 6.14.2", optional: true, limits: {slip: 0.1}}
    # The source does not say what a long climb is: climb_permille, a mean gradient, is ours.
    Z20: {title: Speed and accuracy are raised only as far as a climb allows, clause: "6.14.3, 6.14.4", optional: true, limits: {speed_share: 0.08, accuracy_share: 0.1, climb_permille: 10}}
    Z21: {title: Place of a calibration balise where wheels slip, clause: 6.14.4, optional: true, limits: {share: 0.1, max_m: 50}}
    Z22: {title: A signal's group sends packet 44, clause: "6.3.1, 6.4.1"}
    Z24: {title: Designed speeds and the line's speed profile, clause: "6.4.1, 6.4.3", optional: true, limits: {max_speed_kmh: 160, sections: 4}}
    Z25: {title: The train's length is supervised where the speed rises, clause: 6.4.2, optional: true}
    Z26: {title: Designed gradients and the line's gradient profile, clause: 6.5.1 to 6.5.4, optional: true, limits: {gradients: 3, ignored_permille: 2, before_signal_m: 100}}
    Z28: {title: Shift of the target beyond the signal, clause: "6.12.1, 6.12.2, 6.12.4", limits: {creep_m: 5, max_shift_m: 30, tolerance_m: 1}}
    Z29: {title: A calibration balise lies shortly before the stopping place, clause: "6.12.2, 6.12.4", limits: {min_m: 30, max_m: 70}}
    Z30: {title: Conditions for a target beyond a clearance mark, clause: "6.12.3, 6.7.1"}
    # The source leaves both figures to the vehicle: these are the largest it allows (7.7.2, 6.2.3).
    Z32: {title: Braking distance from distant to main signal, clause: 6.16.1, limits: {overspeed_kmh: 5, antenna_m: 12.5}}
    Z34: {title: The last group lies near enough to a rack entry, clause: 6.29.1, limits: {max_m: 250}}
    Z35: {title: A traction mode change has a fixed group of its own, clause: "6.27.1, 6.29.3, 6.29.4"}
    Z36: {title: "Length, jumper cable and start of a loop", clause: "4.4.1, 4.4.2, 6.6.2", limits: {max_length_m: 800, min_jumper_m: 3}}
    Z37: {title: Loops at group signals and platforms; no overlap, clause: "6.6.1, 6.6.2"}
    Z38: {title: A loop excludes draw-up and manual release, clause: "6.6.1, 6.6.2, 6.6.5"}
    Z39: {title: A loop is announced by the last group before it; keys differ, clause: 6.7.1}
    Z41: {title: Overlap for manual release, clause: "6.6.3, 6.6.5", limits: {min_overlap_m: 40}}
    Z42: {title: Temporary speed restrictions, clause: "6.24", limits: {max_length_m: 1360}}
    Z43: {title: Telegrams of a level crossing control light, clause: 6.21.1}
    Z44: {title: Restriction at a faulty level crossing, clause: 6.21.2, limits: {speed_kmh: 10, before_m: 5, tolerance_m: 1}}
    Z46: {title: The fault and default telegrams of a crossing light are those of a dark one, clause: "6.30"}

  undecided:
    Z09: A site list does not say where a distant signal is missing.
    Z11: Survey and trial runs are procedure. S02 checks that every balise was read.
    Z21 (in part): The distance to the warning curve needs the vehicle's brake model. The meaning of the letters in the source's figure is only inferred.
    Z22 (in part): Where an authority ends is in packet 44.
    Z23, Z45, Z47, Z48: The kind of end of authority, special speeds and shunting permission are in packet 44, and differ from aspect to aspect.
    Z24 to Z26 (in part): The site list gives one set of speeds and gradients for a group. Those of its other aspects are in packet 44.
    Z27, Z31, Z33: Formulas with no limit to check. See zbms calc.
    Z40: The cancelling of loops is in packet 44.
    Z34, Z35, Z41, Z46 (in part): The speeds and gradients at a rack or a release, and the meaning of a signal's default telegram, are in packet 44.
    Z37 (in part): A site list does not place a loop's terminator.
    Z49 to Z53: On-board values, seen only in a recorder log.
    Z54: Concerns the vehicle.

operating:
  window: zbms
  margins:
    rule: Z49
    clause: RhB 21187 v5.0, 7.7.2
    warning: [[35, 3], [36, 4], [55, 4], [56, 5]]
    service: [[35, 4], [36, 5], [55, 5], [56, 7]]
    emergency: [[35, 5], [36, 7], [55, 7], [56, 10]]
  source: RhB 21187 v5.0
  rules:
    - {rule: Z51, clause: "6.8.1, 7.7.2", modes: [SR], above_kmh: 10, message: too fast in reduced supervision}
    - {rule: Z51, clause: 7.7.2, modes: [SH], above_kmh: 60, message: too fast in shunting}
    - {rule: Z51, clause: 7.7.2, modes: [SH], above_kmh: 30, severity: info, message: too fast in shunting if this was in a station}
    - {rule: Z51, clause: 7.7.2, when: entering, modes: [SH], above_kmh: 10, message: shunting entered at too high a speed}
    - {rule: Z51, clause: 7.7.2, when: leaving, modes: [SH], above_kmh: 10, message: shunting left at too high a speed}
  not_verified:
    - the ZBMS figures are one railway's, and the log is read as SUBSET-027 with the ETCS modes
    - the source is unclear on whose accuracy sets the window; accuracy_of in rule Z12 chooses
