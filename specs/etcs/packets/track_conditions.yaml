# Packets: track conditions and route suitability.

direction: track_to_train

groups:
  stretch: [D_TRACKCOND, L_TRACKCOND]
  condition: [{use: stretch}, M_TRACKCOND]
  condition_206: [{use: stretch}, M_TRACKCONDBC]
  platform: [{use: stretch}, M_PLATFORM, Q_PLATFORM]
  suitability_1:
    - D_SUITABILITY
    - Q_SUITABILITY
    - {if: {Q_SUITABILITY: [0]}, fields: [M_LOADINGGAUGE]}
    - {if: {Q_SUITABILITY: [1]}, fields: [M_AXLELOAD]}
    - {if: {Q_SUITABILITY: [2]}, fields: [M_TRACTION]}
  suitability:
    - D_SUITABILITY
    - Q_SUITABILITY
    - {if: {Q_SUITABILITY: [0]}, fields: [M_LINEGAUGE]}
    - if: {Q_SUITABILITY: [1]}
      fields:
        - {for: ["1.1", "2.0", "2.1", "2.2", "2.3"], fields: [M_AXLELOADCAT]}
        - {for: ["3.0"], fields: [M_LINEAXLELOADCAT]}
    - {if: {Q_SUITABILITY: [2]}, fields: [{use: voltage}]}
  suitability_packet:
    - {use: scaled_head}
    - {use: profile_or_reset}
    - if: {Q_TRACKINIT: [0]}
      fields: [{use: suitability}, N_ITER, {repeat: N_ITER, fields: [{use: suitability}]}]

packets:
  - number: 39
    name: Change of traction system
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.8, 6.5.1.5.7"
    fields:
      - {use: scaled_head}
      - D_TRACTION
      - {for: ["1.0", "1.1"], fields: [M_TRACTION]}
      - {for: ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [{use: voltage}]}

  - number: 40
    name: Change of allowed current consumption
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.8.1"
    fields: [{use: scaled_head}, D_CURRENT, M_CURRENT]

  - number: 67
    name: Big metal masses
    media: [balise, RBC]
    clause: "7.4.2.19, 6.5.1.5.12.1"
    note: "the SRS lets message 4 of version 2.3 carry it, yet has it balise-only there"
    overrides:
      - {for: ["1.0", "1.1", "2.0", "2.1", "2.2", "2.3"], media: [balise]}
    fields: [{use: scaled_head}, {use: stretch}, N_ITER, {repeat: N_ITER, fields: [{use: stretch}]}]

  - number: 68
    name: Track condition
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.20"
    fields:
      - {use: scaled_head}
      - {use: profile_or_reset}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: condition}, N_ITER, {repeat: N_ITER, fields: [{use: condition}]}]

  - number: 69
    name: Station platforms
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.20.1"
    fields:
      - {use: scaled_head}
      - {use: profile_or_reset}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: platform}, N_ITER, {repeat: N_ITER, fields: [{use: platform}]}]

  - number: 70
    name: Route suitability data
    media: [balise, loop, RBC, RIU]
    versions: ["1.0", "1.1"]
    clause: "6.5.1.5.14"
    note: "only the M_LOADINGGAUGE branch is unverified; it comes from two baseline 2 decoders, and 6.5.1.7.6 forbids Q_SUITABILITY 0 here"
    verified: false
    doubtful: [M_LOADINGGAUGE]
    fields:
      - {use: scaled_head}
      - {use: profile_or_reset}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: suitability_1}, N_ITER, {repeat: N_ITER, fields: [{use: suitability_1}]}]

  - number: 70
    name: Route suitability data
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.21, 6.5.2.3.12.2"
    fields: [{use: suitability_packet}]

  - number: 71
    name: Adhesion factor
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.22"
    fields: [{use: scaled_head}, D_ADHESION, L_ADHESION, M_ADHESION]

  - number: 206
    name: Track condition
    media: [balise, loop, RBC, RIU]
    versions: ["1.1"]
    clause: "6.5.1.5.23"
    note: "supersedes packet 68 in the same message"
    fields:
      - {use: scaled_head}
      - {use: profile_or_reset}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: condition_206}, N_ITER, {repeat: N_ITER, fields: [{use: condition_206}]}]

  - number: 207
    name: Route suitability data
    media: [balise, loop, RBC, RIU]
    versions: ["1.1"]
    clause: "6.5.1.5.24"
    note: "supersedes packet 70 in the same message"
    fields: [{use: suitability_packet}]

  - number: 239
    name: Change of traction system
    media: [balise, loop, RBC, RIU]
    versions: ["1.1"]
    clause: "6.5.1.5.25"
    note: "supersedes packet 39 in the same message"
    fields: [{use: scaled_head}, D_TRACTION, {use: voltage}]
