# SUBSET-027 2.0.0: what differs from 2.2.4. A null removes what that edition has.

like: 2.2.4
header_bits: [209]
header_alternatives:
  - header_bits: [257]
    note: 'as read by a CTCS-3 decoder, which also applies the 2.2.x message numbers'
    groups: {identity: [DRIVER_ID_TEXT, NID_OPERATIONAL]}

groups:
  identity: [DRIVER_ID, NID_OPERATIONAL]
  brake_delays: [T_DELAY]
  traction: [{use: traction_list}]
  radio_contact: [NID_C, NID_RBC, NID_RADIO]

messages:
  0:
    name: JRU STATE
    topic: recorder_state
    verified: false
    note: one decoder only; may be vendor-specific
    fields: [JRU_STATE]
  2: {note: one decoder only}
  3: {note: '27 bytes by this layout, yet one decoder expects real records of 28..31 bytes'}
  15:
    name: PREDEFINED TEXT MESSAGE
    topic: fixed_text_start
    note: one decoder only
    fields: [Q_TEXTCLASS, Q_TEXTCONFIRM, Q_TEXT, {use: text}]
  16:
    name: PLAIN TEXT MESSAGE
    topic: plain_text_start
    note: one decoder only
    fields: [Q_TEXTCLASS, Q_TEXTCONFIRM, {use: text}]
  17:
    name: INDICATIONS TO THE DRIVER
    topic: indications
    note: one decoder only
    fields:
      - M_INDICATION_6
      - M_INDICATION_5
      - M_INDICATION_4
      - M_INDICATION_3
      - M_INDICATION_2
      - M_INDICATION_1
      - V_PERMITTED
      - V_TARGET
      - L_TARGET
      - V_RELEASE
      - Q_WARNING
  18:
    name: DATA FROM EXTERNAL SOURCES
    topic: external_data
    note: layout unknown
    fields: [{rest: DATA}]
  19:
    name: DATA FROM VOICE RADIO
    topic: voice_radio
    note: layout unknown
    fields: [{rest: DATA}]
  20:
    name: ETCS ID
    topic: etcs_id
    verified: false
    note: one decoder only
    fields: [NID_ETCS_ID]
  21: null
  22: null
  23: null
  24: null
  25: null
  26: null
  27: null

variables:
  L_MESSAGE: {bits: 10}
  DRIVER_ID:
    bits: 32
    kind: id
    values: {4294967295: unknown}
    verified: false
    note: 'a number; a second decoder has 80 bits of text (the rival 2.0.0-h257)'
  V_TARGET: {bits: 7, step: 5, values: {127: no longer shown, 1023: null}, spare: null}
  T_CUT_OFF: {bits: 8}
  V_PERMITTED: {values: {127: no longer shown}, spare: null, note: null}
  DRIVER_ID_TEXT:
    title: DRIVER_ID in the standard
    bits: 80
    kind: latin1
    verified: false
    note: one decoder only
  JRU_STATE: {bits: 1, kind: enum, values: {0: 'off', 1: 'on'}}
  T_DELAY: {bits: 9, note: resolution unknown}
  M_INDICATION_6: {bits: 3}
  M_INDICATION_5: {bits: 1, kind: enum, values: {0: unchanged, 1: changed}, note: warning}
  M_INDICATION_4: {bits: 1, kind: enum, values: {0: unchanged, 1: changed}, note: release speed}
  M_INDICATION_3: {bits: 1, kind: enum, values: {0: unchanged, 1: changed}, note: target distance}
  M_INDICATION_2: {bits: 1, kind: enum, values: {0: unchanged, 1: changed}, note: target speed}
  M_INDICATION_1: {bits: 1, kind: enum, values: {0: unchanged, 1: changed}, note: permitted speed}
  L_TARGET: {bits: 15, note: 'target distance, resolution unknown'}
  Q_WARNING: {bits: 1}
  NID_ETCS_ID: {bits: 24, kind: id}
  Q_TEXTCLASS: {bits: 2, kind: id}
  Q_TEXTCONFIRM: {bits: 2, kind: id}
