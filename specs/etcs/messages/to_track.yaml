# Radio messages from the train (SUBSET-026 8.6).
# A number in `optional` counts only for the versions that have that packet.

direction: train_to_track
messages:
  - number: 129
    name: Validated train data
    media: [RBC]
    clause: "8.6.1"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1], [11]]

  - number: 130
    name: Request for shunting
    media: [RBC]
    clause: "8.6.2"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1]]

  - number: 131
    name: Request for supervised manoeuvre
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "8.6.2.1"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1], [10]]
    optional: [12]

  - number: 132
    name: MA request
    media: [RBC]
    clause: 8.6.3, 6.5.1.6.6.3
    fields:
      - {use: to_track_header}
      - {for: ["1.0", "1.1"], fields: [Q_TRACKDEL]}
      - {for: ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [Q_MARQSTREASON]}
    mandatory: [[0, 1]]
    optional: [9]

  - number: 133
    name: Safe consist length for supervised manoeuvre
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "8.6.3.1"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1], [10]]

  - number: 136
    name: Train position report
    media: [RBC, RIU]
    clause: "8.6.4"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1]]
    optional: [4, 5, 44]

  - number: 137
    name: Request to shorten MA granted
    media: [RBC]
    clause: "8.6.5"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_track_header}, T_TRAIN]
    mandatory: [[0, 1]]

  - number: 138
    name: Request to shorten MA rejected
    media: [RBC]
    clause: "8.6.6"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_track_header}, T_TRAIN]
    mandatory: [[0, 1]]

  - number: 146
    name: Acknowledgement
    media: [RBC, RIU]
    clause: "8.6.7"
    note: the second T_TRAIN echoes the stamp of the message answered
    fields: [{use: to_track_header}, T_TRAIN]

  - number: 147
    name: Acknowledgement of emergency stop
    media: [RBC]
    clause: "8.6.8"
    fields: [{use: to_track_header}, NID_EM, Q_EMERGENCYSTOP]
    mandatory: [[0, 1]]

  - number: 149
    name: Track ahead free granted
    media: [RBC]
    clause: "8.6.9"
    fields: [{use: to_track_header}]
    mandatory: [[0, 1]]

  - number: 150
    name: End of mission
    media: [RBC]
    clause: 8.6.10, 6.5.1.6.6.3.2, 6.5.2.3.7.2
    fields: [{use: to_track_header}, {for: ["2.3", "3.0"], fields: [Q_DESK]}]
    mandatory: [[0, 1]]

  - number: 153
    name: Radio infill request
    media: [RIU]
    clause: "8.6.11"
    fields: [{use: to_track_header}, NID_C, NID_BG, Q_INFILL]
    mandatory: [[0, 1]]

  - number: 154
    name: No compatible version supported
    media: [RBC, RIU]
    clause: "8.6.12"
    note: the same in every version
    fields: [{use: to_track_header}]

  - number: 155
    name: Initiation of a communication session
    media: [RBC, RIU]
    clause: "8.6.13"
    note: the same in every version
    fields: [{use: to_track_header}]

  - number: 156
    name: Termination of a communication session
    media: [RBC, RIU]
    clause: "8.6.14"
    note: the same in every version
    fields: [{use: to_track_header}]

  - number: 157
    name: SoM position report
    media: [RBC]
    clause: "8.6.15"
    fields: [{use: to_track_header}, Q_STATUSLRBG]
    mandatory: [[0, 1]]
    optional: [4, 5, 10, 11, 44]
    overrides:
      - for: ["1.0", "1.1", "2.0", "2.1"]
        optional: [4, 5, 44]

  - number: 158
    name: Text message acknowledged by driver
    media: [RBC]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "8.6.16"
    fields: [{use: to_track_header}, NID_TEXTMESSAGE]
    mandatory: [[0, 1]]

  - number: 159
    name: Session established
    media: [RBC, RIU]
    clause: 8.6.17, 6.5.2.3.3.3, 6.5.1.6.6.5
    note: packet 3 is optional in SRS 3.4.0 and required by 4.0.0; accept both, always send it
    fields: [{use: to_track_header}]
    mandatory: [[2]]
    overrides:
      - {for: ["1.0", "1.1", "2.0"], mandatory: [], optional: [3]}
      - {for: ["2.1"], mandatory: [[2, 3]]}
