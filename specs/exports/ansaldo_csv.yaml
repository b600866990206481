# How Ansaldo's CSV export names things, as one program that reads it expects them. No file was
# seen. docs/exports.md explains the keys.

editions: [2.0.0]

names:
  JRU_M_LEVEL: M_LEVEL
# That program reads only L_TEXT and X_TEXT from a plain text message.
optional: [Q_TEXTCLASS, Q_TEXTCONFIRM]
may_omit_packet_255: true
reads_labels: true
in_wire_order: true
# That program expects 28 to 31 bytes of a brake record, for which the layout needs 27.
may_be_longer: true

# NID_MESSAGE. Other messages are found by their name in the edition.
messages:
  GENERAL_MESSAGE: 1
  MESSAGE_DATA_ENTRY_COMPLETED: 2
  MESSAGE_EMERGENCY_BRAKE_STATE: 3
  MESSAGE_SERVICE_BRAKE_STATE: 4
  EVENTS: 5
  MESSAGE_FROM_BALISE: 6
  MESSAGE_FROM_RBC: 9
  MESSAGE_TO_RBC: 10
  DRIVER_ACTIONS: 11
  BALISE_GROUP_ERROR: 12
  PLAIN TEXT MESSAGE: 16
# Rows with a header that are no message of SUBSET-027.
own_messages:
  - CHANGEMENT_DE_MODE
  - CHANGEMENT_DE_NIVEAU
  - ETALONNAGE_AUTO_ODOMETRIE
  - INFORMATIONS_VITESSES_DISTANCE

# The codes are those of edition 2.0.0.
labels:
  M_DRIVERACTIONS:
    0: [Acquittement du mode On Sight, Ack of on sight]
    1: [Ack of full supervision]
    2: [Ack of shunting]
    3: [Acquittement du mode Trip, Ack of trip]
    4: [Acquittement du mode Staff Responsible, Ack of staff responsible]
    5: [Ack of unfitted]
    6: [Ack of reversing]
    7: [Acquittement du niveau 0, Ack Level 0]
    8: [Acquittement du niveau 1, Ack Level 1]
    9: [Acquittement du niveau 2, Ack Level 2]
    10: [Ack Level 3]
    11: [Acquittement du niveau STM, Ack Level STM]
    12: [Shunting selected]
    13: [Non Leading selected]
    14: [Reversing selected]
    15: [Sélection du mode Override EOA (outrepasser), Override EOA selected]
    16: [Override route suitability]
    17: [Révocation des freins, Emergency brakes release]
    18: [Exit of shunting]
    19: [Exit of Non Leading]
    20: [Start of mission]
    21: [Data Entry requested]
    22: [Driver confirmation of data]
    23: [Confirmation de voie libre, Confirm track ahead free]
    24: [Ack of Plain Text Messages]
    25: [Ack of Fixed Text Messages]
  M_EVENTS:
    1: [Service brake failure]
    2: [Supervision arret du train, Standstill supervision intervention]
    3: [Roll away supervision intervention]
    4: [Detection une marche arriere, Reverse movement supervision]
    5: [Franchissement EOA par le train, Override EOA]
    6: [Erreur de transmission Eurobalise, Balise transmission error]
    7: [Erreur de transmission Euroradio, Radio transmission error]
    8: [Loop transmission error]
    9: [Panne odometrie, Odometer failure]
    10: [Passenger brake application]
    11: [Version incompatibility with RBC]
    12: [STM failure]
  M_ERROR:
    0: ['Balise consistency: linking']
    1: ['Balise consistency: message error']
    2: ['Balise consistency: unlinked group']
    3: ['Radio consistency: message error']
    4: ['Radio consistency: sequence']
    5: ['Radio consistency: radio link']
    6: [No fatal error]
    7: [Fatal error (equipment in SL or NL mode)]
