# SUBSET-027 3.1.0: what differs from 3.3.0. A null removes what that edition has.

like: 3.3.0
baseline: 3 MR1
subset026: 3.4.0
basis: 'third-party transcription of the text, checked against one decoder'
highest_version: '2.0'

groups:
  brake_interface:
    - M_REGENERATIVEBRAKE
    - M_EDDYCURRENTBRAKE
    - M_MAGNETICSHOEBRAKE
    - M_ELECTROPNEUMATICBRAKE
    - Q_TRACTIONCUTOFFINTERFACE
    - Q_SERVICEBRAKEINTERFACE
    - Q_SERVICEBRAKEFEEDBACK

messages:
  2:
    note: >-
      from the transcription alone, where it is unchanged since 3.0.0; no decoder confirms it, so
      check the length
    verified: null
    alternatives: null
  20: {fields: [{use: supervision}], note: null}
  24:
    name: ADDITIONAL DATA
    topic: additional_data
    fields: [M_ADHESION, NID_MN, {use: rbc_entry}, NID_OPERATIONAL]
    verified: null
    note: null
  45: null
  46: null
  47: null
  48: null
  49: null

variables:
  M_BRAKE_POSITION:
    note: >-
      the transcription swaps 1 and 2; its earlier revision, the model built on it and 4.0.0 have
      them as here
  M_DRIVERACTIONS:
    values: {33: hid geographical position, 31: null, 32: null}
    spare: [[31, 32]]
    verified: null
    note: null
  STM_SYSTEM_STATUS_MESSAGE:
    note: >-
      the transcription lists four flags but keeps the 3-bit width of 3.0.0; 4 bits taken from 4.0.0
  M_SDMTYPE: {values: {1: PIM, 2: TSM, 3: RSM}, spare: null, verified: null, note: null}
  DMI_SYMB_STATUS:
    note: >-
      the transcription also says 66 bits in one place; its variable table, its flags and a decoder
      have 87
    verified: null
  SYSTEM_STATUS_MESSAGE: {verified: null, note: null}
  Q_RBCENTRY: {verified: null, note: null}
  M_MSB_STATUS:
    verified: false
    note: >-
      width certain; the transcription swaps the two codes, while the model built on it and 4.0.0
      have them as here
