# Variables: miscellaneous (SUBSET-026 7.5, with the exceptions of 6.5).

M_ACK:
  title: acknowledgement request
  bits: 1
  kind: enum
  values: {0: not requested, 1: requested}
M_ADHESION:
  title: adhesion
  bits: 1
  kind: enum
  values: {0: slippery, 1: not slippery}
M_AIRTIGHT:
  title: airtight system
  bits: 2
  kind: enum
  values: {0: absent, 1: present}
  spare: [[2, 3]]
M_AXLELOAD:
  title: axle load
  bits: 7
  unit: t
  step: 0.5
  values: {126: over 40 t}
  spare: [[81, 125], [127, 127]]
M_AXLELOADCAT:
  title: axle load category
  bits: 7
  kind: enum
  values: {0: A, 1: HS17, 2: B1, 3: B2, 4: C2, 5: C3, 6: C4, 7: D2, 8: D3, 9: D4, 10: D4XL, 11: E4, 12: E5}
  spare: [[13, 127]]
M_CURRENT:
  title: current limit
  bits: 10
  unit: A
  step: 10
  values: {1023: no limit}
  spare: [[1001, 1022]]
M_DUP:
  title: duplicate balise
  bits: 2
  kind: enum
  values: {0: not duplicated, 1: copy of next balise, 2: copy of previous balise}
  spare: [[3, 3]]
M_LINEAXLELOADCAT:
  title: axle load categories the line accepts
  bits: 16
  kind: bitset
  flags: {0: A, 1: HS17, 2: B1, 3: B2, 4: C2, 5: C3, 6: C4, 7: D2, 8: D3, 9: D4, 10: D4XL, 11: E4, 12: E5}
  spare_bits: [[13, 15]]
  spare: [[0, 0]]
M_LINEGAUGE:
  title: gauges the line accepts
  bits: 8
  kind: bitset
  flags: {0: G1, 1: GA, 2: GB, 3: GC}
  spare_bits: [[4, 7]]
  spare: [[0, 0]]
M_LOADINGGAUGE:
  title: train loading gauge
  bits: 8
  kind: enum
  values: {0: no interoperable gauge, 1: G1, 2: GA, 3: GB, 4: GC}
  spare: [[5, 255]]
  versions:
    - {for: ["1.0", "1.1"], values: {0: not defined}, spare: [], ranges: [[1, 255, non-interoperable value]]}
M_LOC:
  title: report trigger
  bits: 3
  kind: enum
  values: {0: now, 1: at every LRBG-compliant group, 2: not at balise groups}
  spare: [[3, 7]]
M_MCOUNT:
  title: balise message counter
  bits: 8
  kind: id
  values: {254: fits no message, 255: fits every message}
M_PLATFORM:
  title: platform height
  bits: 4
  kind: enum
  values:
    0: "200 mm"
    1: "300-380 mm"
    2: "550 mm"
    3: "580 mm"
    4: "680 mm"
    5: "685 mm"
    6: "730 mm"
    7: "760 mm"
    8: "840 mm"
    9: "900 mm"
    10: "915 mm"
    11: "920 mm"
    12: "960 mm"
    13: "1100 mm"
  spare: [[14, 15]]
M_POSITION:
  title: track kilometre reference
  bits: 24
  unit: m
  values: {16777215: stop position calculation}
  spare: [[10000000, 16777214]]
  versions:
    - {for: ["1.0", "1.1"], bits: 20, values: {1048575: stop position calculation}, spare: []}
M_TRACKCOND:
  title: track condition
  bits: 4
  kind: enum
  values:
    0: non-stopping area
    1: tunnel stopping area
    2: sound horn
    3: "powerless, lower pantograph"
    4: radio hole
    5: air tightness
    6: no regenerative brake
    7: no eddy current service brake
    8: no magnetic shoe brake
    9: "powerless, open main switch"
    10: no eddy current emergency brake
  spare: [[11, 15]]
  versions:
    - for: ["1.0", "1.1"]
      values:
        0: "non-stopping, tunnel"
        1: "non-stopping, bridge"
        2: "non-stopping, other"
        3: "powerless, lower pantograph"
        4: radio hole
        5: air tightness
        6: no regenerative brake
        7: no eddy current service brake
        8: no magnetic shoe brake
        9: "powerless, open main switch"
      spare: [[10, 15]]
M_TRACKCONDBC:
  title: track condition in packet 206
  bits: 4
  kind: enum
  values:
    0: non-stopping area
    1: tunnel stopping area
    2: sound horn
    3: "powerless, lower pantograph"
    4: radio hole
    5: air tightness
    6: no regenerative brake
    7: no eddy current service brake
    8: no magnetic shoe brake
    9: "powerless, open main switch"
    10: no eddy current emergency brake
  spare: [[11, 15]]
M_TRACTION:
  title: traction system
  bits: 8
  kind: enum
  values:
    0: not electrified
    1: IT 3 kV DC
    2: FR 25 kV conventional
    3: FR 25 kV high speed
    5: FR 1.5 kV DC
    6: NL 1.5 kV DC
    7: NL 25 kV conventional
    8: NL 25 kV high speed
    11: DE 15 kV 600 A
    12: DE 15 kV 780 A
    13: DE 15 kV 900 A
    15: DE 15 kV 1500 A
    26: IT 25 kV
    31: ES 25 kV high speed 1600 mm
    32: ES 3 kV DC 220 km/h
    33: ES 3 kV DC 160 km/h
    34: ES 25 kV high speed 1600/1950 mm
    41: CH 15 kV 1320/1450 mm
    42: CH 15 kV 1450/1600 mm
    43: CH 15 kV 1950 mm
    44: CH 15 kV 1320/1450/1600 mm
    45: CH 15 kV 1450/1600/1950 mm
    46: CH 15 kV 1320/1450/1600/1950 mm
  ranges: [[4, 4, non-interoperable value], [9, 10, non-interoperable value], [14, 14, non-interoperable value], [16, 25, non-interoperable value], [27, 30, non-interoperable value], [35, 40, non-interoperable value], [47, 255, non-interoperable value]]
M_VOLTAGE:
  title: traction voltage
  bits: 4
  kind: enum
  values:
    0: not electrified
    1: "25 kV 50 Hz"
    2: "15 kV 16.7 Hz"
    3: "3 kV DC"
    4: "1.5 kV DC"
    5: "600/750 V DC"
  spare: [[6, 15]]
