# Variables: modes and levels (SUBSET-026 7.5, with the exceptions of 6.5).

M_ERROR:
  title: reported error
  bits: 8
  kind: enum
  values:
    0: linking inconsistent
    1: linked group message inconsistent
    2: unlinked group message inconsistent
    3: radio message inconsistent
    4: radio sequence wrong
    5: safe radio connection error
    6: safety critical fault
    7: double linking error
    8: double repositioning error
    9: odometer impairment threshold
    10: odometer safety threshold
  spare: [[11, 255]]
  versions:
    - for: ["1.0", "1.1"]
      values:
        0: linking inconsistent
        1: linked group message inconsistent
        2: unlinked group message inconsistent
        3: radio message inconsistent
        4: radio sequence wrong
        5: safe radio connection error
        6: non-critical fault
        7: safety critical fault
      spare: [[8, 255]]
    - for: ["2.0", "2.1"]
      values:
        0: linking inconsistent
        1: linked group message inconsistent
        2: unlinked group message inconsistent
        3: radio message inconsistent
        4: radio sequence wrong
        5: safe radio connection error
        6: safety critical fault
        7: double linking error
        8: double repositioning error
      spare: [[9, 255]]
M_LEVEL:
  title: current level
  bits: 3
  kind: enum
  values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2}
  spare: [[4, 7]]
  versions:
    - for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
      values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2, 4: level 3}
      spare: [[5, 7]]
M_LEVELTR:
  title: ordered level
  bits: 3
  kind: enum
  values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2}
  spare: [[4, 7]]
  versions:
    - for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
      values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2, 4: level 3}
      spare: [[5, 7]]
M_MAMODE:
  title: profile mode
  bits: 2
  kind: enum
  values: {0: on sight, 1: shunting, 2: limited supervision}
  spare: [[3, 3]]
  versions:
    - {for: ["1.0", "1.1"], values: {0: on sight, 1: shunting}, spare: [[2, 3]]}
M_MODE:
  title: on-board mode
  bits: 5
  kind: enum
  values:
    0: full supervision
    1: on sight
    2: staff responsible
    3: shunting
    4: unfitted
    5: sleeping
    6: stand by
    7: trip
    8: post trip
    9: system failure
    10: isolation
    11: non leading
    12: limited supervision
    13: national system
    14: reversing
    15: passive shunting
    16: automatic driving
    17: supervised manoeuvre
  spare: [[18, 31]]
  versions:
    - for: ["1.0", "1.1"]
      bits: 4
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        3: shunting
        4: unfitted
        5: sleeping
        6: stand by
        7: trip
        8: post trip
        9: system failure
        10: isolation
        11: non leading
        12: "national system in level NTC, else limited supervision"
        13: national system
        14: reversing
      spare: [[15, 15]]
      note: baseline 2 decoders name 12 STM European and 13 STM National
    - for: ["2.0", "2.1"]
      bits: 4
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        3: shunting
        4: unfitted
        5: sleeping
        6: stand by
        7: trip
        8: post trip
        9: system failure
        10: isolation
        11: non leading
        12: limited supervision
        13: national system
        14: reversing
        15: passive shunting
      spare: []
    - for: ["2.2"]
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        3: shunting
        4: unfitted
        5: sleeping
        6: stand by
        7: trip
        8: post trip
        9: system failure
        10: isolation
        11: non leading
        12: limited supervision
        13: national system
        14: reversing
        15: passive shunting
        16: automatic driving
      spare: [[17, 31]]
M_VERSION:
  title: system version
  bits: 7
  kind: version
  parts: [[X, 3], ["Y", 4]]
  values: {16: "1.0", 17: "1.1", 32: "2.0", 33: "2.1", 34: "2.2", 35: "2.3", 48: "3.0"}
  spare: [[18, 31], [36, 47]]
  ranges: [[0, 15, older than 1.0], [49, 127, future version]]
  note: "one table for all versions; SRS 3.6.0 treats every code above 2.1 as future and valid"
