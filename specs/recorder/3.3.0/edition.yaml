# SUBSET-027 3.3.0: what differs from 4.0.0. A null removes what that edition has.

like: 4.0.0
baseline: 3 R2
subset026: 3.6.0
basis: >-
  text not seen; what 3.1.0 and 4.0.0 share, two vendor exports, a message list and one real record
highest_version: '2.1'
header_bits: [308]

groups:
  position: [Q_SCALE, NID_LRBG, D_LRBG, Q_DIRLRBG, Q_DLRBG, L_DOUBTOVER, L_DOUBTUNDER]
  lambda_delays: [T_BRAKE_SERVICE]
  emergency_delays: [T_BRAKE_EMERGENCY]
  service_delays: [T_BRAKE_SERVICE]
  stm_packet: [NID_STMPACKET, L_STMPACKET, {rest: STM_PACKET_DATA}]
  rbc_entry: [Q_RBCENTRY, {if: {Q_RBCENTRY: [2]}, fields: [NID_C, NID_RBC, NID_RADIO]}]

messages:
  2:
    verified: false
    note: >-
      inferred: interface fields moved to message 47, no reaction times (a 3.3.0 export has none);
      unknown whether a lambda configuration has one build-up time (3.1.0) or two (4.0.0)
    alternatives: [{groups: {lambda_delays: [T_BRAKE_SERVICE_TO_STOP, T_BRAKE_SERVICE_TO_SPEED]}}]
  14: {note: null}
  20: {note: field order as printed by a 3.3.0 export}
  24:
    verified: false
    note: 'inferred: name from a 3.3.0 message list, condition from 3.1.0'
    fields: [{use: rbc_entry}]
  45: {verified: false, note: number and name from a 3.3.0 message list; layout taken from 4.0.0}
  46: {verified: false, note: number and name from a 3.3.0 message list; layout taken from 4.0.0}
  47:
    verified: false
    note: >-
      number and name from a 3.3.0 message list; layout taken from 4.0.0; a 3.3.0 export has the
      same field names
  48: {verified: false, note: number and name from a 3.3.0 message list; layout taken from 4.0.0}
  49:
    verified: false
    note: >-
      number and name from a 3.3.0 message list; layout taken from 4.0.0; a 3.3.0 export has the
      same field names
  50: null
  51: null
  52: null
  53: null
  54: null

variables:
  DRIVER_ID:
    note: '16 characters; sixteen "?" mean unknown; 4.0.0 says left-aligned and NUL-filled'
  M_DRIVERACTIONS:
    values:
      7: acknowledged level 1
      8: acknowledged level 2
      9: acknowledged level 3
      37: chose level 3
      43: null
      44: null
      45: null
      46: null
      47: null
      48: null
      49: null
      50: null
      51: null
      52: null
      53: null
      54: null
      55: null
    verified: false
    note: >-
      width certain; codes 31..33 taken from 4.0.0 because adhesion left message 24 (3.1.0: 31, 32
      spare, 33 hides the position); 7..9 and 37 taken from 3.1.0
    spare: null
  STM_SYSTEM_STATUS_MESSAGE: {verified: false, note: taken from 4.0.0}
  M_SDMTYPE:
    verified: false
    note: >-
      width certain and 0 = CSM seen in an export; 1 and 2 taken from 4.0.0, recalling that Release
      2 dropped pre-indication monitoring
  M_TTI:
    verified: false
    note: >-
      presence and 0 seen in an export; width and meaning (1..10 = size of the displayed square)
      taken from 4.0.0
  DMI_SYMB_STATUS:
    bits: 87
    flags:
      4: LE05
      10: LE11
      12: LE13
      13: LE14
      14: LE15
      87: null
      88: null
      89: null
      90: null
      91: null
      92: null
      93: null
      94: null
      95: null
      96: null
      97: null
      98: null
      99: null
      100: null
      101: null
      102: null
      103: null
      104: null
      105: null
      106: null
      107: null
      108: null
      109: null
    verified: false
    note: taken from 3.1.0; bits 28 and 38 agree with an export; a record that is not 50 bytes long is flagged
  SYSTEM_STATUS_MESSAGE:
    bits: 23
    flags:
      22: radio network registration failed
      23: null
      24: null
      25: null
      26: null
      27: null
      28: null
      29: null
      30: null
    note: taken from 3.1.0; a record that is not 42 bytes long is flagged
  Q_RBCENTRY:
    values: {2: RBC data entered, 3: null}
    spare: [[3, 3]]
    verified: false
    note: width certain; codes taken from 3.1.0
  M_MODE: {bits: 4, values: {16: null, 17: null}, spare: null}
  L_STMPACKET: {bits: 13, unit: bit}
  D_LRBG: null
