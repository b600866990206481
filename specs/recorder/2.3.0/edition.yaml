# SUBSET-027 2.3.0: what differs from 3.1.0. A null removes what that edition has.

like: 3.1.0
baseline: '2'
subset026: 2.3.0d
basis: 'text not seen; one decoder, a vendor export and the 2.2.x layouts'
highest_version: '1.0'
header_bits: [554]

groups:
  identity: [DRIVER_ID, NID_ENGINE]

messages:
  3: {name: EMERGENCY BRAKE STATE, fields: [M_BRAKE_ORDER]}
  4: {name: SERVICE BRAKE STATE, fields: [M_BRAKE_ORDER]}
  7: {verified: false, note: layout taken from Baseline 3}
  8:
    verified: false
    note: unknown whether the unit identity precedes the message
    fields: [{rest: DATA}]
  9:
    verified: false
    note: 'one decoder only, but the same as Baseline 3; the embedded L_MESSAGE checks it'
  10:
    verified: false
    note: 'one decoder only, but the same as Baseline 3; the embedded L_MESSAGE checks it'
  12: {fields: [NID_C, NID_BG, M_ERROR]}
  13:
    verified: false
    note: '32 bits; order taken from 2.2.x, and Baseline 3 puts M_ERROR last'
    fields: [M_ERROR, NID_C, NID_RBC]
  14: {verified: false, note: layout unknown, fields: [{rest: DATA}]}
  15:
    name: DATA FROM EXTERNAL SOURCES
    topic: external_data
    verified: false
    note: layout unknown
    fields: [{rest: DATA}]
  16: {verified: false, note: 'taken from 2.2.x and Baseline 3, which agree'}
  17: {verified: false, note: 'taken from 2.2.x and Baseline 3, which agree'}
  18: {verified: false, note: 'taken from 2.2.x and Baseline 3, which agree'}
  19: {verified: false, note: 'taken from 2.2.x and Baseline 3, which agree'}
  20: {name: MOST RESTRICTIVE SPEED PROFILE, topic: mrsp, fields: [V_MRSP]}
  21: {name: TARGET SPEED, topic: target_speed, fields: [V_LOA]}
  22:
    name: TARGET DISTANCE
    topic: target_distance
    verified: false
    note: 'one decoder only, which states that the order is the reverse of 2.2.x'
    fields: [Q_SCALE, D_LOA]
  23:
    name: RELEASE SPEED
    topic: release_speed
    verified: false
    note: taken from 2.2.x
    fields: [V_RELEASE]
  24:
    name: WARNING
    topic: warning
    verified: false
    note: 'one decoder reads nothing here, another 8 bits'
    fields: [{rest: DATA}]
  25: {name: SR SPEED/DISTANCE, verified: false, note: layout unknown, fields: [{rest: DATA}]}
  26: {name: STM SELECTED, verified: false, note: taken from 2.2.x, fields: [NID_STM]}
  27: {name: PERMITTED SPEED, topic: permitted_speed, fields: [V_PERMITTED]}
  28: null
  29: null
  30: null
  31: null
  32: null
  33: null
  34: null
  35: null
  36: null
  37: null
  38: null
  39: null
  40: null
  41: null
  42: null
  43: null
  44: null
  255: null

variables:
  DRIVER_ID:
    bits: 384
    verified: false
    note: >-
      one decoder only (it takes the digits from the last 8 of the 48 characters); 70-byte general
      messages confirm the width
  V_RELEASE:
    bits: 7
    step: 5
    values: {126: calculated on board, 127: national value, 1023: null}
    verified: false
    note: one decoder only
    spare: null
  M_MODE: {values: {12: SE, 15: null}, spare: [[15, 15]]}
  M_BRAKE_ORDER:
    bits: 1
    kind: enum
    values: {0: released, 1: applied}
    note: also printed as M_BRAKE_STATE
  V_MRSP: {bits: 7, unit: km/h, step: 5, spare: [[121, 127]]}
  D_LOA: {bits: 15, unit: m, scaled_by: Q_SCALE}
  V_PERMITTED: {bits: 7, unit: km/h, step: 5, spare: [[121, 127]], note: also printed as V_PERSPEED}
  M_LEVEL: {values: {1: level STM}}
  NID_BG: {bits: 14, kind: id}
  V_LOA: {bits: 7, unit: km/h, step: 5, spare: [[121, 127]]}
  NID_STM: {bits: 8, kind: id}
  V_TRAIN: null
