# Radio messages to the train: authorities and stops (SUBSET-026 8.7).
# A number in `optional` counts only for the versions that have that packet.

direction: track_to_train
messages:
  - number: 2
    name: SR authorisation
    media: [RBC]
    clause: "8.7.1"
    fields: [{use: to_train_header}, Q_SCALE, D_SR]
    optional: [63]

  - number: 3
    name: Movement authority
    media: [RBC]
    clause: "8.7.2"
    fields: [{use: to_train_header}]
    mandatory: [[15]]
    optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 49, 51, 52, 57, 58, 64, 65, 66, 67, 68,
               69, 70, 71, 73, 74, 79, 80, 88, 131, 138, 139, 140, 180]
    overrides:
      - for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
        optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 49, 51, 52, 57, 58, 64, 65, 66, 68,
                   69, 70, 71, 72, 73, 74, 76, 79, 80, 88, 131, 138, 139, 140, 180, 203, 206, 207,
                   239, 245]

  - number: 4
    name: SM authorisation
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "8.7.2.1"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN, Q_SCALE, D_REF, V_SM]
    mandatory: [[15], [21], [27]]
    optional: [3, 5, 31, 39, 40, 44, 45, 51, 58, 64, 65, 66, 67, 68, 69, 71, 73, 74, 79, 88, 131,
               140, 245]

  - number: 5
    name: SM refused
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "8.7.2.2"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN]

  - number: 6
    name: Recognition of exit from trip mode
    media: [RBC]
    clause: "8.7.3"
    fields: [{use: to_train_header}]

  - number: 7
    name: Acknowledgement of safe consist length
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "8.7.3.1"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN]

  - number: 9
    name: Request to shorten MA
    media: [RBC]
    clause: "8.7.5"
    fields: [{use: to_train_header}]
    mandatory: [[15]]
    optional: [49, 80]
    overrides:
      - for: ["1.0", "1.1"]
        optional: [80]

  - number: 15
    name: Conditional emergency stop
    media: [RBC]
    clause: 8.7.6, 6.5.1.6.7
    fields:
      - {use: to_train_header}
      - NID_EM
      - Q_SCALE
      - {for: ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [D_REF]}
      - Q_DIR
      - D_EMERGENCYSTOP

  - number: 16
    name: Unconditional emergency stop
    media: [RBC]
    clause: "8.7.7"
    fields: [{use: to_train_header}, NID_EM]

  - number: 18
    name: Revocation of emergency stop
    media: [RBC]
    clause: "8.7.8"
    fields: [{use: to_train_header}, NID_EM]

  - number: 27
    name: SH refused
    media: [RBC]
    clause: "8.7.10"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN]

  - number: 28
    name: SH authorised
    media: [RBC]
    clause: "8.7.11"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN]
    optional: [3, 44, 49]
    overrides:
      - for: ["1.0", "1.1"]
        optional: [3, 5, 39, 41, 42, 44, 45, 49, 51, 57, 58, 65, 66, 68, 70, 71, 72, 76, 79, 131,
                   138, 139, 140, 203, 206, 207, 239]

  - number: 33
    name: MA with shifted location reference
    media: [RBC]
    clause: "8.7.13"
    fields: [{use: to_train_header}, Q_SCALE, D_REF]
    mandatory: [[15]]
    optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 49, 51, 52, 57, 58, 64, 65, 66, 67, 68,
               69, 70, 71, 73, 74, 79, 80, 88, 131, 138, 139, 140, 180]
    overrides:
      - for: ["2.0", "2.1", "2.2", "2.3"]
        optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 49, 51, 52, 57, 58, 64, 65, 66, 68,
                   69, 70, 71, 72, 73, 74, 76, 79, 80, 88, 131, 138, 139, 140, 180, 245]
      - for: ["1.0", "1.1"]
        optional: [3, 5, 21, 27, 39, 41, 42, 44, 45, 51, 57, 58, 65, 66, 68, 70, 71, 72, 76, 79, 80,
                   131, 138, 139, 140, 203, 206, 207, 239]

  - number: 34
    name: Track ahead free request
    media: [RBC]
    clause: 8.7.14, 6.5.1.6.8
    fields:
      - {use: to_train_header}
      - Q_SCALE
      - {for: ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [D_REF]}
      - Q_DIR
      - D_TAFDISPLAY
      - L_TAFDISPLAY

  - number: 37
    name: Infill MA
    media: [RIU]
    clause: "8.7.15"
    note: packet 66 was allowed up to SRS 3.6.0
    fields: [{use: to_train_header}]
    mandatory: [[136], [12]]
    optional: [5, 21, 27, 39, 40, 41, 44, 49, 51, 52, 65, 68, 69, 70, 71, 80, 88, 138, 139]
    overrides:
      - for: ["2.0", "2.1"]
        optional: [5, 21, 27, 39, 40, 41, 44, 49, 51, 52, 65, 66, 68, 69, 70, 71, 80, 88, 138, 139]
      - for: ["1.0", "1.1"]
        optional: [5, 21, 27, 39, 41, 44, 51, 65, 66, 68, 70, 71, 80, 138, 139, 206, 207, 239]
