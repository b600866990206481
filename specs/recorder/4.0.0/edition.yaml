# SUBSET-027 4.0.0: the header, and the messages of no other file. The other editions build on this
# one. The notation is in docs/recorder-editions.md.

baseline: 4 R1
subset026: 4.0.0
basis: text of the edition
highest_version: '3.0'
header_bits: [311, 386]
header: [{use: opening}, {use: position}, V_TRAIN, {use: identity}, M_LEVEL, M_MODE]

groups:
  opening: [NID_MESSAGE, L_MESSAGE, YEAR, MONTH, DAY, HOUR, MINUTES, SECONDS, TTS]
  position:
    - Q_SCALE_SOLR
    - NID_SOLR
    - D_SOLR
    - Q_DIRSOLR
    - Q_DSOLR
    - L_DOUBTOVER_SOLR
    - L_DOUBTUNDER_SOLR
    - Q_LRBG
    - if: {Q_LRBG: [2]}
      fields:
        - Q_SCALE_LRBG
        - NID_LRBG
        - D_LRBG
        - Q_DIRLRBG
        - Q_DLRBG
        - L_DOUBTOVER_LRBG
        - L_DOUBTUNDER_LRBG
  identity: [DRIVER_ID, NID_ENGINE, M_VERSION]

messages:
  1: {name: GENERAL MESSAGE, topic: general, fields: []}
  27: {name: 'SAFETY CRITICAL FAULT IN MODE SL, NL OR PS', topic: safety_fault, fields: []}
  52: {name: ODOMETER ACCURACY MONITORING ERROR, topic: odometer_error, fields: [M_ERROR]}
  255:
    name: ETCS ON-BOARD PROPRIETARY JURIDICAL DATA
    topic: proprietary
    fields: [{rest: PROPRIETARY_DATA}]

variables:
  NID_MESSAGE: {bits: 8, kind: id}
  L_MESSAGE: {bits: 11, unit: byte}
  YEAR: {bits: 7, values: {127: unknown}, spare: [[100, 126]], note: last two digits of the year}
  MONTH: {bits: 4, values: {15: unknown}, spare: [[0, 0], [13, 14]]}
  DAY: {bits: 5, values: {0: unknown}}
  HOUR: {bits: 5, values: {31: unknown}, spare: [[24, 30]]}
  MINUTES: {bits: 6, values: {63: unknown}, spare: [[60, 62]]}
  SECONDS: {bits: 6, values: {63: unknown}, spare: [[60, 62]]}
  TTS: {bits: 5, unit: ms, step: 50, values: {31: unknown}, spare: [[20, 30]]}
  Q_SCALE_SOLR: {bits: 2, kind: enum, values: {0: 10 cm, 1: 1 m, 2: 10 m}, spare: [[3, 3]]}
  NID_SOLR: {bits: 24, kind: id, parts: [[NID_C, 10], [NID_BG, 14]], values: {16777215: unknown}}
  D_SOLR: {bits: 15, unit: m, scaled_by: Q_SCALE_SOLR, values: {32767: unknown or too large}}
  Q_DIRSOLR: {bits: 2, kind: enum, values: {0: reverse, 1: nominal, 2: unknown}, spare: [[3, 3]]}
  Q_DSOLR: {bits: 2, kind: enum, values: {0: reverse, 1: nominal, 2: unknown}, spare: [[3, 3]]}
  L_DOUBTOVER_SOLR:
    bits: 15
    unit: m
    scaled_by: Q_SCALE_SOLR
    values: {32767: unknown or too large}
  L_DOUBTUNDER_SOLR:
    bits: 15
    unit: m
    scaled_by: Q_SCALE_SOLR
    values: {32767: unknown or too large}
  Q_LRBG:
    bits: 2
    kind: enum
    values: {0: no LRBG, 1: LRBG is the SOLR, 2: LRBG differs from the SOLR}
    spare: [[3, 3]]
  Q_SCALE_LRBG: {bits: 2, kind: enum, values: {0: 10 cm, 1: 1 m, 2: 10 m}, spare: [[3, 3]]}
  L_DOUBTOVER_LRBG:
    bits: 15
    unit: m
    scaled_by: Q_SCALE_LRBG
    values: {32767: unknown or too large}
  L_DOUBTUNDER_LRBG:
    bits: 15
    unit: m
    scaled_by: Q_SCALE_LRBG
    values: {32767: unknown or too large}
  V_TRAIN: {bits: 10, unit: km/h, values: {1023: standstill}, spare: [[601, 1022]]}
  DRIVER_ID:
    bits: 128
    kind: latin1
    note: 'up to 16 characters, left-aligned, NUL-filled; sixteen "?" mean unknown'
  D_LRBG: {scaled_by: Q_SCALE_LRBG}
  M_VERSION: {spare: [[0, 15], [18, 31], [36, 47]], note: no on-board operates a version below 1.0}
  M_MODE:
    bits: 5
    kind: enum
    values:
      0: FS
      1: OS
      2: SR
      3: SH
      4: UN
      5: SL
      6: SB
      7: TR
      8: PT
      9: SF
      10: IS
      11: NL
      12: LS
      13: SN
      14: RV
      15: PS
      16: AD
      17: SM
    spare: [[18, 31]]
