# Packets: train to track.

direction: train_to_track

groups:
  position:
    - D_LRBG
    - Q_DIRLRBG
    - Q_DLRBG
    - L_DOUBTOVER
    - L_DOUBTUNDER
    - Q_INTEGRITY
    - {if: {Q_INTEGRITY: [1, 2]}, fields: [L_TRAININT]}
    - V_TRAIN
    - Q_DIRTRAIN
    - M_MODE
    - M_LEVEL
    - {if: {M_LEVEL: [1]}, fields: [NID_NTC]}
  train_data:
    - V_MAXTRAIN
    - M_LOADINGGAUGE
    - M_AXLELOADCAT
    - M_AIRTIGHT
    - N_AXLE
    - N_ITER
    - {repeat: N_ITER, fields: [{use: voltage}]}
  national_systems: [N_ITER, {repeat: N_ITER, fields: [NID_NTC]}]

packets:
  - number: 0
    name: Position report
    media: [RBC, RIU]
    clause: "7.4.3.1, 6.5.1.5.25.1, 6.5.2.3.2.3"
    note: "M_MODE has 4 bits up to 2.1, then 5"
    fields: [{use: train_head}, Q_SCALE, NID_LRBG, {use: position}]

  - number: 1
    name: Position report on two balise groups
    media: [RBC, RIU]
    clause: "7.4.3.2, 6.5.1.5.25.2, 6.5.2.3.2.3"
    note: "M_MODE has 4 bits up to 2.1, then 5"
    fields: [{use: train_head}, Q_SCALE, NID_LRBG, NID_PRVLRBG, {use: position}]

  - number: 2
    name: On-board supported system versions
    media: [RBC, RIU]
    versions: ["2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.3.3"
    fields: [{use: train_head}, M_VERSION, N_ITER, {repeat: N_ITER, fields: [M_VERSION]}]

  - number: 3
    name: On-board telephone numbers
    media: [RBC, RIU]
    versions: ["1.0", "1.1", "2.0", "2.1"]
    clause: "6.5.1.5.25.3"
    note: "in 2.1 sent only by on-boards whose highest version is 2.0"
    fields: [{use: train_head}, N_ITER, {repeat: N_ITER, fields: [NID_RADIO]}]

  - number: 4
    name: Error reporting
    media: [RBC]
    clause: "7.4.3.4"
    fields: [{use: train_head}, M_ERROR]

  - number: 5
    name: Train running number
    media: [RBC]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.3.4.1"
    fields: [{use: train_head}, NID_OPERATIONAL]

  - number: 9
    name: Level 2/3 transition information
    media: [RBC]
    clause: "7.4.3.4.2"
    fields: [{use: train_head}, NID_LTRBG]

  - number: 10
    name: Safe consist length for supervised manoeuvre
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "7.4.3.4.3"
    fields:
      - {use: train_head}
      - Q_SAFECONSISTLENGTH
      - if: {Q_SAFECONSISTLENGTH: [1]}
        fields:
          - L_CONSISTFRONTENGINENOM
          - L_CONSISTFRONTENGINEMIN
          - L_CONSISTFRONTENGINEMAX
          - L_CONSISTREARENGINENOM
          - L_CONSISTREARENGINEMIN
          - L_CONSISTREARENGINEMAX

  - number: 11
    name: Validated train data
    media: [RBC]
    versions: ["1.0", "1.1"]
    clause: "6.5.1.5.25.4"
    fields:
      - {use: train_head}
      - NID_OPERATIONAL
      - NC_TRAIN
      - L_TRAIN
      - V_MAXTRAIN
      - M_LOADINGGAUGE
      - M_AXLELOAD
      - M_AIRTIGHT
      - N_ITER
      - {repeat: N_ITER, fields: [M_TRACTION]}
      - {use: national_systems}

  - number: 11
    name: Validated train data
    media: [RBC]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.3.5"
    fields: [{use: train_head}, NC_CDTRAIN, NC_TRAIN, L_TRAIN, {use: train_data}, {use: national_systems}]

  - number: 12
    name: Default train data for supervised manoeuvre
    media: [RBC]
    versions: ["2.3", "3.0"]
    clause: "7.4.3.5.1"
    fields: [{use: train_head}, NC_CDTRAIN, NC_TRAIN, {use: train_data}]

  - number: 44
    name: Data for applications outside ETCS
    media: [RBC, RIU]
    clause: "7.4.3.6"
    note: "no NID_NTC in this direction"
    fields: [{use: train_head}, NID_XUSER, {rest: OTHER_DATA}]
