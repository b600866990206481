# ETCS on Swiss standard-gauge lines. No Swiss planning rules were read: those of ETCS apply.
title: ETCS in Switzerland
extends: etcs

operating:
  source: Swiss operating rules, Zugbeeinflussung, Anlage 1
  rules:
    - {rule: CH01, clause: 4.2.1, modes: [UN], above_kmh: 160, message: too fast in Unfitted}
    - {rule: CH01, clause: 4.2.3, modes: [SH], levels: ["0", NTC, "1"], above_kmh: 60, message: too fast in Shunting with lineside signals}
    - {rule: CH01, clause: 4.2.3, modes: [SH], levels: ["2", "3"], above_kmh: 40, message: too fast in Shunting with cab signalling}
    - {rule: CH01, clause: 4.2.4, modes: [OS], above_kmh: 40, message: too fast in On Sight}
    - {rule: CH01, clause: 4.2.5, modes: [SR], above_kmh: 40, message: too fast in Staff Responsible}
    # The rule is 80 or 40; the log does not show which holds.
    - {rule: CH01, clause: 4.2.7, modes: [RV], above_kmh: 80, message: too fast in Reversing}
    - {rule: CH02, clause: 5.6.1, when: RV distance exceeded, message: did not stop before the end of the reversing distance}
    - {rule: CH02, clause: 3.2.2, modes: [SR], levels: ["2", "3"], above_kmh: 0, severity: info, message: Staff Responsible with cab signalling needs a written order}
    - {rule: CH03, clause: 4.3.2, modes: [NL], above_kmh: 0, severity: info, message: Non Leading is forbidden if this vehicle was leading}
    - {rule: CH03, clause: 4.3.4, modes: [IS], levels: ["2", "3"], above_kmh: 0, severity: warning, message: Isolation with cab signalling is forbidden if this vehicle was leading}
  not_verified:
    - the Swiss rules come from an undated copy, and levels 2 and 3 are taken for cab signalling
