# SUBSET-027 4.0.0: national systems.

groups:
  stm_packet: [NID_STMPACKET, {rest: STM_PACKET_DATA}]

messages:
  14:
    name: STM INFORMATION
    topic: stm
    note: >-
      STM_PACKET_DATA is the STM packet less its NID_PACKET, so it opens with the packet length
    fields:
      - NID_STMX
      - NID_STMEVENT
      - {if: {NID_STMEVENT: [0]}, fields: [M_DISCSENDER, M_DISCTYPE, M_DISCREASON]}
      - {if: {NID_STMEVENT: [1]}, fields: [STM_SYSTEM_STATUS_MESSAGE]}
      - {if: {NID_STMEVENT: [2]}, fields: [{use: stm_packet}]}
  42:
    name: NATIONAL SYSTEM ISOLATION
    topic: national_system_isolation
    fields: [NID_NTC, M_NATIONAL_SYSTEM_ISOLATION]

variables:
  NID_STMX: {bits: 8, kind: id, values: {255: all STMs}}
  NID_STMEVENT:
    bits: 2
    kind: id
    values: {0: disconnection, 1: status message shown, 2: packet exchanged}
    spare: [[3, 3]]
  M_DISCSENDER: {bits: 1, kind: enum, values: {0: STM, 1: STM control function}}
  M_DISCTYPE: {bits: 1, kind: enum, values: {0: final, 1: not final}}
  M_DISCREASON:
    bits: 8
    kind: id
    note: >-
      defined in the STM link-layer subsets; two implementations agree on 8 bits but not on the
      codes
  STM_SYSTEM_STATUS_MESSAGE:
    bits: 4
    kind: bitset
    flags: {0: NTC demands brake, 1: NTC needs data, 2: NTC failed, 3: NTC unavailable}
  NID_STMPACKET:
    bits: 8
    kind: id
    values:
      6: override activated
      14: state order
      15: state report
      16: STM max speed
      17: STM system speed and distance
      18: national trip
      20: antenna/BTM identity
      21: test permission asked
      22: test permission given
      23: test ended
      31: DMI channel in use
      32: button request
      34: button event
      35: indicator request
      38: text shown
      39: text deleted
      40: acknowledgement
      43: speed and distance supervision
      46: sound
      47: BTM status
      128: brake command
      129: STM-specific brake control
      130: train interface commands
      161: NTC juridical data
  M_NATIONAL_SYSTEM_ISOLATION: {bits: 1, kind: enum, values: {0: isolated, 1: not isolated}}
