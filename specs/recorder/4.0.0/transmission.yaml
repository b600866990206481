# SUBSET-027 4.0.0: telegrams, radio messages and their errors.

messages:
  5:
    name: MESSAGE TO RADIO INFILL UNIT
    topic: to_riu
    fields: [NID_C, NID_RIU, {embed: radio_message_to_track}]
  6: {name: TELEGRAM FROM BALISE, topic: balise_telegram, fields: [{embed: balise_telegram}]}
  7: {name: MESSAGE FROM EUROLOOP, topic: loop_message, fields: [{embed: loop_message}]}
  8:
    name: MESSAGE FROM RADIO INFILL UNIT
    topic: from_riu
    fields: [NID_C, NID_RIU, {embed: radio_message_to_train}]
  9:
    name: MESSAGE FROM RBC
    topic: from_rbc
    fields: [NID_C, NID_RBC, {embed: radio_message_to_train}]
  10:
    name: MESSAGE TO RBC
    topic: to_rbc
    fields: [NID_C, NID_RBC, {embed: radio_message_to_track}]
  12: {name: BALISE GROUP ERROR, topic: balise_error, fields: [NID_C, NID_ERRORBG, M_ERROR]}
  13: {name: RADIO ERROR, topic: radio_error, fields: [NID_C, NID_RBC, M_ERROR]}

variables:
  NID_ERRORBG: {bits: 14, kind: id, values: {16383: unknown}}
