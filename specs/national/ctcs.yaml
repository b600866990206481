# CTCS-1 to CTCS-5, the Chinese user packets inside packet 44. Select with `--layouts ctcs`.
#
# Reverse engineering: the Chinese standard was not read. Two independent open-source decoders
# agree on every width of CTCS-1 to CTCS-4; CTCS-5 and all labels rest on one of them. These
# NID_XUSER values are local to China and may collide with European ones, so they are never applied
# unless asked for. What the inner L_PACKET counts is unsettled; only the outer one is relied on.

variables:
  D_SIGNAL: {title: distance to the first signal, bits: 15, unit: m, scaled_by: Q_SCALE}
  D_TURNOUT: {title: distance to the turnout, bits: 15, unit: m, scaled_by: Q_SCALE}
  L_TSRarea: {title: length of the area covered, bits: 15, unit: m, scaled_by: Q_SCALE}
  NID_FREQUENCY:
    title: track circuit carrier
    bits: 5
    kind: id
    values:
      0: none
      1: 1700 Hz
      2: 2000 Hz
      3: 2300 Hz
      4: 2600 Hz
      5: 1700-1
      6: 1700-2
      7: 2000-1
      8: 2000-2
      9: 2300-1
      10: 2300-2
      11: 2600-1
      12: 2600-2
  NID_SIGNAL:
    title: kind of signal
    bits: 4
    kind: id
    values:
      0: none
      1: home
      2: starting
      3: block
      4: route
      5: shunting
      6: station exit
      7: starting signal with a balise group
  Q_STOP: {title: absolute stop, bits: 1, kind: enum, values: {0: stop}, spare: [[1, 1]]}
  V_TURNOUT: {title: speed over the turnout (step not known), bits: 7, kind: id}

groups:
  inner_head: [Q_DIR, L_PACKET]
  section: [NID_SIGNAL, NID_FREQUENCY, L_SECTION]
  restriction: [D_TSR, L_TSR, Q_FRONT, V_TSR]

payloads:
  - nid_xuser: 1
    name: CTCS-1 track sections
    verified: false
    fields:
      - {use: inner_head}
      - Q_SCALE
      - D_SIGNAL
      - {use: section}
      - N_ITER
      - {repeat: N_ITER, fields: [{use: section}]}

  - nid_xuser: 2
    name: CTCS-2 temporary speed restrictions
    verified: false
    fields:
      - {use: inner_head}
      - Q_SCALE
      - L_TSRarea
      - {use: restriction}
      - N_ITER
      - {repeat: N_ITER, fields: [{use: restriction}]}

  - nid_xuser: 3
    name: CTCS-3 reverse running
    verified: false
    fields: [{use: inner_head}, Q_SCALE, D_STARTREVERSE, L_REVERSEAREA]

  - nid_xuser: 4
    name: CTCS-4 large turnout
    verified: false
    fields: [{use: inner_head}, Q_SCALE, D_TURNOUT, V_TURNOUT]

  - nid_xuser: 5
    name: CTCS-5 absolute stop
    verified: false
    fields: [{use: inner_head}, Q_STOP]
