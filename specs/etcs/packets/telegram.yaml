# Packets: those that govern the telegram itself.

direction: track_to_train

packets:
  - number: 0
    name: Virtual balise cover marker
    media: [balise]
    versions: ["2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.0"
    note: "14 bits, no Q_DIR or L_PACKET; first packet of the telegram"
    fields: [NID_PACKET, NID_VBCMK]

  - number: 2
    name: System version order
    media: [balise]
    versions: ["1.1", "2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.1"
    note: "an order, not the version of the telegram that carries it"
    fields: [{use: head}, M_VERSION]

  - number: 6
    name: Virtual balise cover order
    media: [balise]
    versions: ["1.1", "2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.2.1"
    fields: [{use: head}, Q_VBCO, NID_VBCMK, NID_C, {if: {Q_VBCO: [1]}, fields: [T_VBC]}]

  - number: 44
    name: Data for applications outside ETCS
    media: [balise, loop, RBC, RIU]
    clause: "7.4.2.11, 6.5.1.5.9"
    fields:
      - {use: head}
      - NID_XUSER
      - for: ["2.0", "2.1", "2.2", "2.3", "3.0"]
        fields: [{if: {NID_XUSER: [102]}, fields: [NID_NTC]}]
      - {rest: OTHER_DATA}

  - number: 145
    name: Inhibition of group consistency reaction
    media: [balise]
    versions: ["1.1", "2.0", "2.1", "2.2", "2.3", "3.0"]
    clause: "7.4.2.37.2"
    fields: [{use: head}]

  - number: 200
    name: Virtual balise cover marker
    media: [balise]
    versions: ["1.1"]
    clause: "6.5.1.5.21"
    note: "first packet of the telegram"
    fields: [{use: head}, NID_VBCMK]

  - number: 254
    name: "Default balise, loop or RIU information"
    media: [balise, loop, RIU]
    clause: "7.4.2.38"
    fields: [{use: head}]

  - number: 255
    name: End of information
    media: [balise, loop]
    clause: "7.4.2.39"
    note: "8 bits, no Q_DIR or L_PACKET"
    fields: [NID_PACKET]
