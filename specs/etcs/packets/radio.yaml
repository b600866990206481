# Packets: radio sessions and reporting.

direction: track_to_train

packets:
  - number: 31
    name: RBC transition order (FRMCS only)
    media: [balise, RBC]
    versions: ["2.3", "3.0"]
    clause: "7.4.2.7.1"
    fields: [{use: scaled_head}, D_RBCTR, NID_C, NID_RBC, Q_SLEEPSESSION]

  - number: 32
    name: Session management (FRMCS only)
    media: [balise, RBC]
    versions: ["2.3", "3.0"]
    clause: "7.4.2.7.2"
    fields: [{use: head}, Q_RBC, NID_C, NID_RBC, Q_SLEEPSESSION]

  - number: 42
    name: Session management
    media: [balise, RBC]
    clause: "7.4.2.10"
    fields: [{use: head}, Q_RBC, NID_C, NID_RBC, NID_RADIO, Q_SLEEPSESSION]

  - number: 45
    name: Radio network registration
    media: [balise, RBC, RIU]
    versions: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
    clause: "6.5.1.5.9.1, 6.5.2.3.13.1"
    fields: [{use: head}, NID_MN]

  - number: 45
    name: Radio network transition order
    media: [balise, RBC, RIU]
    versions: ["3.0"]
    clause: "7.4.2.11.1"
    fields: [{use: head}, Q_NETWORKTYPE, {if: {Q_NETWORKTYPE: [1, 2]}, fields: [NID_MN]}]

  - number: 57
    name: Movement authority request parameters
    media: [RBC]
    clause: "7.4.2.14"
    fields: [{use: head}, T_MAR, T_TIMEOUTRQST, T_CYCRQST]

  - number: 58
    name: Position report parameters
    media: [RBC]
    clause: "7.4.2.15"
    fields:
      - {use: scaled_head}
      - T_CYCLOC
      - D_CYCLOC
      - M_LOC
      - N_ITER
      - {repeat: N_ITER, fields: [D_LOC, Q_LGTLOC]}

  - number: 131
    name: RBC transition order
    media: [balise, RBC]
    clause: "7.4.2.27"
    fields: [{use: scaled_head}, D_RBCTR, NID_C, NID_RBC, NID_RADIO, Q_SLEEPSESSION]

  - number: 140
    name: Train running number from RBC
    media: [RBC]
    clause: "7.4.2.36"
    fields: [{use: head}, NID_OPERATIONAL]

  - number: 143
    name: Session management with neighbouring RIU
    media: [RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.37.1"
    fields: [{use: head}, Q_RIU, NID_C, NID_RIU, NID_RADIO]

  - number: 245
    name: Radio network type
    media: [balise, RBC, RIU]
    versions: ["2.3"]
    clause: "6.5.2.3.16.2"
    note: "goes with packet 45 for types 1 and 2, without it for type 0"
    fields: [{use: head}, Q_NETWORKTYPE]
