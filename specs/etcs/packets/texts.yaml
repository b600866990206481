# Packets: text messages.

direction: track_to_train

groups:
  text_state:
    - M_MODETEXTDISPLAY
    - M_LEVELTEXTDISPLAY
    - {if: {M_LEVELTEXTDISPLAY: [1]}, fields: [NID_NTC]}
  text_conditions:
    - {use: scaled_head}
    - Q_TEXTCLASS
    - Q_TEXTDISPLAY
    - D_TEXTDISPLAY
    - {use: text_state}
    - L_TEXTDISPLAY
    - T_TEXTDISPLAY
    - {use: text_state}
    - Q_TEXTCONFIRM
    - for: ["2.0", "2.1", "2.2", "2.3", "3.0"]
      fields:
        - unless: {Q_TEXTCONFIRM: [0]}
          fields:
            - Q_CONFTEXTDISPLAY
            - Q_TEXTREPORT
            - {if: {Q_TEXTREPORT: [1]}, fields: [NID_TEXTMESSAGE, NID_C, NID_RBC]}
  plain_text: [{use: text_conditions}, L_TEXT, {repeat: L_TEXT, fields: [X_TEXT]}]
  fixed_text: [{use: text_conditions}, Q_TEXT]

packets:
  - number: 72
    name: Plain text message
    media: [balise, RBC]
    versions: ["1.0", "1.1", "2.0", "2.1"]
    clause: "7.4.2.23, 6.5.1.5.15, 6.5.2.3.1.1.2"
    fields: [{use: plain_text}]

  - number: 73
    name: Plain text message
    media: [balise, RBC]
    versions: ["2.2", "2.3", "3.0"]
    clause: "7.4.2.23"
    fields: [{use: plain_text}]

  - number: 74
    name: Fixed text message
    media: [balise, RBC]
    versions: ["2.2", "2.3", "3.0"]
    clause: "7.4.2.24"
    fields: [{use: fixed_text}]

  - number: 76
    name: Fixed text message
    media: [balise, RBC]
    versions: ["1.0", "1.1"]
    clause: "6.6.3.1.1.1"
    note: "layout from two baseline 2 decoders; chapter 6 bars the packet in version 1 and has the on-board skip it"
    verified: false
    legacy: true
    fields: [{use: fixed_text}]

  - number: 76
    name: Fixed text message
    media: [balise, RBC]
    versions: ["2.0", "2.1"]
    clause: "7.4.2.24, 6.5.2.3.1.1.3"
    fields: [{use: fixed_text}]
