# Packets: mode profiles and level transitions.

direction: track_to_train

groups:
  level: [M_LEVELTR, {if: {M_LEVELTR: [1]}, fields: [NID_NTC]}]
  level_order: [{use: level}, L_ACKLEVELTR]
  mode_area:
    - D_MAMODE
    - M_MAMODE
    - V_MAMODE
    - L_MAMODE
    - L_ACKMAMODE
    - {for: ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [Q_MAMODE]}

packets:
  - number: 41
    name: Level transition order
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.9"
    note: "levels in falling priority"
    fields:
      - {use: scaled_head}
      - D_LEVELTR
      - {use: level_order}
      - N_ITER
      - {repeat: N_ITER, fields: [{use: level_order}]}

  - number: 46
    name: Conditional level transition order
    media: [balise]
    clause: "7.4.2.11.2"
    note: "levels in falling priority"
    fields: [{use: head}, {use: level}, N_ITER, {repeat: N_ITER, fields: [{use: level}]}]

  - number: 80
    name: Mode profile
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.26, 6.5.1.5.18"
    fields: [{use: scaled_head}, {use: mode_area}, N_ITER, {repeat: N_ITER, fields: [{use: mode_area}]}]

  - number: 90
    name: Track ahead free up to level 2/3 transition
    media: [balise]
    clause: "7.4.2.26.2"
    fields: [{use: head}, {use: balise_group}]

  - number: 180
    name: LSSMA display toggle order
    media: [balise, loop, RBC, RIU]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.37.3"
    fields: [{use: head}, Q_LSSMA, {if: {Q_LSSMA: [1]}, fields: [T_LSSMA]}]

  - number: 181
    name: Generic LS function marker
    media: [balise]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.37.4"
    fields: [{use: head}]
