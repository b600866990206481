# Packets: speed and gradient profiles, and restrictions.

direction: track_to_train

groups:
  gradient: [D_GRADIENT, Q_GDIR, G_A]
  static_speed:
    - D_STATIC
    - V_STATIC
    - Q_FRONT
    - N_ITER
    - repeat: N_ITER
      fields:
        - {for: &version_1 ["1.0", "1.1"], fields: [NC_DIFF]}
        - for: &from_2_0 ["2.0", "2.1", "2.2", "2.3", "3.0"]
          fields:
            - Q_DIFF
            - {if: {Q_DIFF: [0]}, fields: [NC_CDDIFF]}
            - {if: {Q_DIFF: [1, 2]}, fields: [NC_DIFF]}
        - V_DIFF
  axle_load:
    - D_AXLELOAD
    - L_AXLELOAD
    - Q_FRONT
    - N_ITER
    - repeat: N_ITER
      fields:
        - {for: *version_1, fields: [M_AXLELOAD]}
        - {for: *from_2_0, fields: [M_AXLELOADCAT]}
        - V_AXLELOAD
  braking_distance: [D_PBD, Q_GDIR, G_PBDSR, Q_PBDSR, D_PBDSR, L_PBDSR]

packets:
  - number: 21
    name: Gradient profile
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.6"
    fields: [{use: scaled_head}, {use: gradient}, N_ITER, {repeat: N_ITER, fields: [{use: gradient}]}]

  - number: 27
    name: International static speed profile
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.7, 6.5.1.5.6"
    fields:
      - {use: scaled_head}
      - {use: static_speed}
      - N_ITER
      - {repeat: N_ITER, fields: [{use: static_speed}]}

  - number: 51
    name: Axle load speed profile
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.13, 6.5.1.5.10, 6.5.2.3.12.1"
    note: "a speed binds that load or category and higher ones, but in 3.0 that category alone"
    fields:
      - {use: scaled_head}
      - {for: *version_1, fields: [Q_TRACKINIT]}
      - {for: *from_2_0, fields: [{use: profile_or_reset}]}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: axle_load}, N_ITER, {repeat: N_ITER, fields: [{use: axle_load}]}]

  - number: 52
    name: Permitted braking distance
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.13.1"
    fields:
      - {use: scaled_head}
      - {use: profile_or_reset}
      - if: {Q_TRACKINIT: [0]}
        fields: [{use: braking_distance}, N_ITER, {repeat: N_ITER, fields: [{use: braking_distance}]}]

  - number: 64
    name: Inhibition of revocable TSRs from balises
    media: [RBC]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.16.1"
    fields: [{use: head}]

  - number: 65
    name: Temporary speed restriction
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.17"
    fields: [{use: scaled_head}, NID_TSR, D_TSR, L_TSR, Q_FRONT, V_TSR]

  - number: 66
    name: Temporary speed restriction revocation
    media: [balise, RBC]
    clause: "7.4.2.18"
    note: "loop and RIU were allowed up to SRS 3.6.0"
    overrides:
      - {for: ["1.0", "1.1", "2.0", "2.1"], media: [balise, loop, RBC, RIU]}
    fields: [{use: head}, NID_TSR]

  - number: 88
    name: Level crossing information
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.26.1"
    fields:
      - {use: scaled_head}
      - NID_LX
      - D_LX
      - L_LX
      - Q_LXSTATUS
      - if: {Q_LXSTATUS: [1]}
        fields: [V_LX, Q_STOPLX, {if: {Q_STOPLX: [1]}, fields: [L_STOPLX]}]

  - number: 141
    name: Default gradient for TSR
    media: [balise]
    clause: "7.4.2.37"
    fields: [{use: head}, Q_GDIR, G_TSR]
