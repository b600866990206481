# Variables: texts (SUBSET-026 7.5, with the exceptions of 6.5).

D_TEXTDISPLAY:
  title: distance to start of text display
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: no location condition}
L_TEXT:
  title: number of text characters
  bits: 8
L_TEXTDISPLAY:
  title: length of text display
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: no location condition}
M_LEVELTEXTDISPLAY:
  title: level condition for text
  bits: 3
  kind: enum
  values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2, 4: no level condition}
  spare: [[5, 7]]
  versions:
    - for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
      values: {0: level 0, 1: level NTC, 2: level 1, 3: level 2, 4: level 3, 5: no level condition}
      spare: [[6, 7]]
M_MODETEXTDISPLAY:
  title: mode condition for text
  bits: 4
  kind: enum
  values:
    0: full supervision
    1: on sight
    2: staff responsible
    3: automatic driving
    4: unfitted
    5: supervised manoeuvre
    6: stand by
    7: trip
    8: post trip
    12: limited supervision
    14: reversing
    15: no mode condition
  spare: [[9, 11], [13, 13]]
  versions:
    - for: ["1.0", "1.1"]
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        4: unfitted
        6: stand by
        7: trip
        8: post trip
        11: non leading
        14: reversing
        15: no mode condition
      spare: [[3, 3], [5, 5], [9, 10], [12, 13]]
      note: "11 is defined in SRS 3.3.0 and 3.4.0, spare in later editions"
    - for: ["2.0"]
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        4: unfitted
        6: stand by
        7: trip
        8: post trip
        11: non leading
        12: limited supervision
        14: reversing
        15: no mode condition
      spare: [[3, 3], [5, 5], [9, 10], [13, 13]]
      note: "11 is defined in SRS 3.3.0 and 3.4.0, spare in later editions"
    - for: ["2.1"]
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        4: unfitted
        6: stand by
        7: trip
        8: post trip
        12: limited supervision
        14: reversing
        15: no mode condition
      spare: [[3, 3], [5, 5], [9, 11], [13, 13]]
    - for: ["2.2"]
      values:
        0: full supervision
        1: on sight
        2: staff responsible
        3: automatic driving
        4: unfitted
        6: stand by
        7: trip
        8: post trip
        12: limited supervision
        14: reversing
        15: no mode condition
      spare: [[5, 5], [9, 11], [13, 13]]
      note: "6.5.2.3.6.2 makes 5 spare for RBCs and is silent on balises"
NID_TEXTMESSAGE:
  title: text message
  bits: 8
  kind: id
Q_CONFTEXTDISPLAY:
  title: effect of acknowledging a text
  bits: 1
  kind: enum
  values: {0: always ends display, 1: needed besides end condition}
Q_TEXT:
  title: fixed text
  bits: 8
  kind: enum
  values: {0: unprotected level crossing, 1: acknowledgement}
  spare: [[2, 255]]
  versions:
    - for: ["1.0", "1.1"]
      kind: id
      values: {}
      spare: []
      verified: false
      note: "no version 1 code table was found; show the number"
Q_TEXTCLASS:
  title: text class
  bits: 2
  kind: enum
  values: {0: auxiliary, 1: important}
  spare: [[2, 3]]
Q_TEXTCONFIRM:
  title: text confirmation
  bits: 2
  kind: enum
  values: {0: not needed, 1: needed, 2: "needed, else service brake", 3: "needed, else emergency brake"}
  versions:
    - for: ["1.0", "1.1"]
      values: {0: not needed, 1: shown until confirmed, 2: "needed, else service brake"}
      spare: [[3, 3]]
Q_TEXTDISPLAY:
  title: combination of text conditions
  bits: 1
  kind: enum
  values: {0: any one, 1: all}
Q_TEXTREPORT:
  title: report acknowledgement to RBC
  bits: 1
  kind: enum
  values: {0: not required, 1: required}
T_TEXTDISPLAY:
  title: text display time
  bits: 10
  unit: s
  values: {1023: no time condition}
X_TEXT:
  title: text character (ISO 8859-1)
  bits: 8
  kind: latin1
