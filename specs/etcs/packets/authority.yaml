# Packets: movement authorities.

direction: track_to_train

groups:
  section_timer:
    - Q_SECTIONTIMER
    - {if: {Q_SECTIONTIMER: [1]}, fields: [T_SECTIONTIMER, D_SECTIONTIMERSTOPLOC]}
  authority:
    - V_EMA
    - T_EMA
    - N_ITER
    - {repeat: N_ITER, fields: [L_SECTION, {use: section_timer}]}
    - L_ENDSECTION
    - {use: section_timer}
    - Q_ENDTIMER
    - {if: {Q_ENDTIMER: [1]}, fields: [T_ENDTIMER, D_ENDTIMERSTARTLOC]}
    - Q_DANGERPOINT
    - {if: {Q_DANGERPOINT: [1]}, fields: [D_DP, V_RELEASEDP]}
    - Q_OVERLAP
    - {if: {Q_OVERLAP: [1]}, fields: [D_STARTOL, T_OL, D_OL, V_RELEASEOL]}
  sr_distance: [{use: balise_group}, D_SR]
  group_list: [N_ITER, {repeat: N_ITER, fields: [{use: balise_group}]}]

packets:
  - number: 12
    name: Level 1 movement authority
    media: [balise, loop, RIU]
    clause: "7.4.2.3"
    fields: [{use: scaled_head}, V_MAIN, {use: authority}]

  - number: 13
    name: Staff responsible distance from loop
    media: [loop]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.3.1"
    note: "the first group is the main signal group, the others are reference groups"
    fields:
      - {use: scaled_head}
      - {use: balise_group}
      - {use: sr_distance}
      - N_ITER
      - {repeat: N_ITER, fields: [{use: sr_distance}]}

  - number: 15
    name: Level 2/3 movement authority
    media: [RBC]
    clause: "7.4.2.4"
    fields: [{use: scaled_head}, {use: authority}]

  - number: 49
    name: List of balise groups for shunting area
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.12"
    fields: [{use: head}, {use: group_list}]

  - number: 63
    name: List of balise groups in SR authority
    media: [RBC]
    clause: "7.4.2.16"
    fields: [{use: head}, {use: group_list}]

  - number: 132
    name: Danger for shunting
    media: [balise]
    clause: "7.4.2.28"
    fields: [{use: head}, Q_ASPECT]

  - number: 135
    name: Stop shunting on desk opening
    media: [balise]
    versions: ["1.1", "2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.31"
    fields: [{use: head}]

  - number: 137
    name: Stop if in staff responsible
    media: [balise]
    clause: "7.4.2.33"
    fields: [{use: head}, Q_SRSTOP]

  - number: 138
    name: Reversing area information
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.34"
    fields: [{use: scaled_head}, D_STARTREVERSE, L_REVERSEAREA]

  - number: 139
    name: Reversing supervision information
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.35"
    fields: [{use: scaled_head}, D_REVERSE, V_REVERSE]
