# SUBSET-027 2.2.9: what differs from 2.3.0. A null removes what that edition has.

like: 2.3.0
basis: text not seen; two decoders
header_bits: [234]
header_alternatives:
  - header_bits: [242]
    note: >-
      one decoder has a 32-bit field here, and some Baseline 2 exports print NID_OPERATIONAL (32) in
      the header
    groups: {identity: [DRIVER_ID, NID_OPERATIONAL]}
subset026: null

groups:
  radio_contact: [NID_RBC, NID_RADIO]

messages:
  2: {note: 'one decoder only; it has NID_RBC without NID_C, which may be its mistake'}
  9: {fields: [{embed: radio_message_to_train}], verified: null, note: null}
  10: {fields: [{embed: radio_message_to_track}], verified: null, note: null}
  13:
    note: 'two decoders agree on 32 bits; the order is from one, and Baseline 3 puts M_ERROR last'
  14: {note: one decoder only, fields: [NID_STM, {rest: DATA}]}
  16: {note: 'one decoder only, but the same as Baseline 3'}
  17: {note: 'one decoder only, but the same as Baseline 3'}
  18: {note: 'one decoder only, but the same as Baseline 3'}
  19: {note: 'one decoder only, but the same as Baseline 3'}
  22: {fields: [D_LOA, Q_SCALE], verified: null, note: null}
  23: {note: one decoder only}
  26: {note: one decoder only}

variables:
  DRIVER_ID: {bits: 64, verified: null, note: null}
  M_DRIVERACTIONS: {note: width from two decoders; codes from one}
  M_EVENTS: {note: width from two decoders; codes from one}
  NC_TRAIN: {bits: 15, kind: bitset}
  M_LOADINGGAUGE: {bits: 8, kind: id}
  M_AXLELOAD: {bits: 7, kind: id}
  M_TRACTION: {bits: 8, kind: id}
  M_ADHESION: {bits: 1, kind: id}
