# Packets: linking, position and infill.

direction: track_to_train

groups:
  link: [D_LINK, {use: balise_group}, Q_LINKORIENTATION, Q_LINKREACTION, Q_LOCACC]
  kilometre: [{use: balise_group}, D_POSOFF, Q_MPOSITION, M_POSITION]

packets:
  - number: 5
    name: Linking
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.2"
    fields: [{use: scaled_head}, {use: link}, N_ITER, {repeat: N_ITER, fields: [{use: link}]}]

  - number: 16
    name: Repositioning information
    media: [balise]
    clause: "7.4.2.5"
    fields: [{use: scaled_head}, L_SECTION]

  - number: 79
    name: Geographical position information
    media: [balise, RBC]
    clause: "7.4.2.25, 6.5.1.5.17"
    note: "M_POSITION has 20 bits in version 1, else 24"
    fields: [{use: scaled_head}, {use: kilometre}, N_ITER, {repeat: N_ITER, fields: [{use: kilometre}]}]

  - number: 133
    name: Radio infill area information
    media: [balise]
    clause: "7.4.2.29"
    note: "the first NID_C belongs to the RIU, the second to the next main signal group"
    fields: [{use: scaled_head}, Q_RIU, NID_C, NID_RIU, NID_RADIO, D_INFILL, NID_C, NID_BG]

  - number: 134
    name: End of loop marker
    media: [balise]
    clause: "7.4.2.30"
    fields: [{use: scaled_head}, NID_LOOP, D_LOOP, L_LOOP, Q_LOOPDIR, Q_SSCODE]

  - number: 136
    name: Infill location reference
    media: [balise, loop, RIU]
    clause: "7.4.2.32"
    note: "packets after it are located from the group it names"
    fields: [{use: head}, {use: balise_group}]
