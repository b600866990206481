# DB practice, from an article and not from a rule book. Units are in the names.
title: DB practice
extends: etcs

planning:
  source: Hornemann and Fröhlich, Signal+Draht 2015
  notes:
    - The DB rules come from a scanned article (Anwendung der Eurobalise bei der DB Netz AG), not from a rule book. The passage behind D10 was partly unreadable.

  rules:
    # The least spacing is that of SUBSET-036 and is set under G08.
    D01: {title: Spacing within a group, clause: "4.1, Tables 2 and 3", limits: {normal_max_m: 6, max_m: 12}}
    D02: {title: "Spacing between groups, with the processing backlog", clause: "4.2", limits: {processing_s: 0.1, contact_m: 1.3}}
    D09: {title: Groups of a level transition, clause: "5.3.1.2, Bild 26", limits: {balises: 2, tolerance_m: 5}}
    # The source gives no tolerance for the upgrade group: tolerance_m is ours.
    D10: {title: Level 1 limited supervision, clause: "5.4.2, 5.4.2.1, Bild 30", limits: {max_speed_kmh: 160, balises: 2, upgrade_m: 250, tolerance_m: 10}}

  undecided:
    D03: The worked example of D02.
    D04: Mounting heights and angles are measured on the track; the passage was partly unreadable.
    D05 to D07: GNT and ZBS use telegrams whose layout is unpublished.
    D08: Describes what the on-board does.
    D11: The passage was partly unreadable.

operating:
  source: DB Ril 483.0701, Ausnahme 104
  rules:
    - {rule: DE01, clause: 4(4), modes: [LS], above_kmh: 160, message: too fast in Limited Supervision}
    - {rule: DE01, clause: 4(5), modes: [SR], levels: ["1"], above_kmh: 20, message: too fast in Staff Responsible in level 1}
    - {rule: DE01, clause: 4(5), modes: [SR], levels: ["2"], above_kmh: 40, message: too fast in Staff Responsible in level 2}
    - {rule: DE01, clause: 13(31), modes: [SH], above_kmh: 40, message: too fast in Shunting}
    - {rule: DE04, clause: 13(21), when: chose override, levels: ["1"], above_kmh: 20, message: override chosen at too high a speed in level 1}
    - {rule: DE04, clause: 13(22), when: chose override, levels: ["2"], above_kmh: 40, message: override chosen at too high a speed in level 2}
  not_verified:
    - the DB rules come from scanned text, and the paragraph number 13(31) is inferred
