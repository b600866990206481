# Radio messages to the train: session and general (SUBSET-026 8.7).
# A number in `optional` counts only for the versions that have that packet.

direction: track_to_train
messages:
  - number: 8
    name: Acknowledgement of train data
    media: [RBC]
    clause: "8.7.4"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_train_header}, T_TRAIN]

  - number: 24
    name: General message
    media: [RBC, RIU]
    clause: "8.7.9"
    note: an RIU sends only 44 (from 2.0), 45, 143, 180, 245 and 254; an RBC neither 143 nor 254
    fields: [{use: to_train_header}]
    optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 51, 52, 57, 58, 64, 65, 66, 67, 68, 69,
               70, 71, 73, 74, 79, 88, 131, 138, 139, 140, 143, 180, 254]
    overrides:
      - for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"]
        optional: [3, 5, 21, 27, 31, 32, 39, 40, 41, 42, 44, 45, 51, 52, 57, 58, 64, 65, 66, 68, 69,
                   70, 71, 72, 73, 74, 76, 79, 88, 131, 138, 139, 140, 143, 180, 203, 206, 207, 239,
                   245, 254]

  - number: 32
    name: RBC/RIU system version
    media: [RBC, RIU]
    clause: "8.7.12"
    note: the same in every version
    fields: [{use: to_train_header}, M_VERSION]

  - number: 38
    name: Initiation of a communication session
    media: [RBC]
    versions: ["1.0", "1.1", "2.0"]
    clause: 8.7.16 and 6.5.1.6.9 of SRS 3.4.0
    legacy: true
    note: T_TRAIN and NID_LRBG are unknown, M_ACK is 1 in version 1; withdrawn by SRS 3.6.0
    fields: [{use: to_train_header}]

  - number: 38
    name: Acknowledgement of session establishment
    media: [RBC, RIU]
    versions: ["2.3", "3.0"]
    clause: "8.7.16"
    note: no NID_LRBG
    fields: [NID_MESSAGE, L_MESSAGE, T_TRAIN, M_ACK]

  - number: 39
    name: Acknowledgement of session termination
    media: [RBC, RIU]
    clause: "8.7.17"
    note: M_ACK is 0; the same in every version
    fields: [{use: to_train_header}]

  - number: 40
    name: Train rejected
    media: [RBC]
    clause: "8.7.18"
    fields: [{use: to_train_header}]

  - number: 41
    name: Train accepted
    media: [RBC]
    clause: "8.7.19"
    fields: [{use: to_train_header}]

  - number: 43
    name: SoM position report confirmed
    media: [RBC]
    clause: "8.7.21"
    fields: [{use: to_train_header}]

  - number: 45
    name: Assignment of coordinate system
    media: [RBC]
    clause: "8.7.22"
    fields: [{use: to_train_header}, Q_ORIENTATION]
