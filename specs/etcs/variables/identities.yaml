# Variables: identities (SUBSET-026 7.5, with the exceptions of 6.5).

NID_BG:
  title: balise group
  bits: 14
  kind: id
  values: {16383: unknown (linking only)}
NID_C:
  title: country or region
  bits: 10
  kind: id
NID_CTRACTION:
  title: national traction variant
  bits: 10
  kind: id
NID_EM:
  title: emergency message
  bits: 4
  kind: id
NID_ENGINE:
  title: on-board unit
  bits: 24
  kind: id
NID_LOOP:
  title: loop
  bits: 14
  kind: id
NID_LRBG:
  title: last relevant balise group
  bits: 24
  kind: id
  parts: [[NID_C, 10], [NID_BG, 14]]
  values: {16777215: unknown}
NID_LTRBG:
  title: level transition balise group
  bits: 24
  kind: id
  parts: [[NID_C, 10], [NID_BG, 14]]
NID_LX:
  title: level crossing
  bits: 8
  kind: id
  ranges: [[0, 126, "from balise, loop or RIU"], [127, 255, from RBC]]
NID_MESSAGE:
  title: message number
  bits: 8
  kind: id
NID_MN:
  title: GSM-R network
  bits: 24
  kind: bcd
  versions:
    - {for: ["1.0", "1.1"], values: {0x901999: FRMCS}, note: "digits 901999; meaning added by SRS 4.0.0"}
NID_NTC:
  title: national system
  bits: 8
  kind: id
  aliases: [NID_STM]
  versions:
    - {for: ["1.0"], shown: NID_STM}
NID_OPERATIONAL:
  title: train running number
  bits: 32
  kind: bcd
  spare: [[0xFFFFFFFF, 0xFFFFFFFF]]
  versions:
    - for: ["1.0", "1.1"]
      values: {0xFFFFFFFF: unknown}
      spare: []
      note: filler F may stand in any digit position
NID_PACKET:
  title: packet number
  bits: 8
  kind: id
NID_PRVLRBG:
  title: previous LRBG
  bits: 24
  kind: id
  parts: [[NID_C, 10], [NID_BG, 14]]
  values: {16777215: unknown}
  aliases: [NID_PRVBG]
NID_RADIO:
  title: radio subscriber number
  bits: 64
  kind: bcd
  values: {0xFFFFFFFFFFFFFFFF: use stored short number}
NID_RBC:
  title: RBC
  bits: 14
  kind: id
  values: {16383: last known RBC}
NID_RIU:
  title: radio infill unit
  bits: 14
  kind: id
NID_TSR:
  title: temporary speed restriction
  bits: 8
  kind: id
  values: {255: not revocable}
  ranges: [[0, 126, "from balise, loop or RIU"], [127, 254, from RBC]]
NID_VBCMK:
  title: virtual balise cover marker
  bits: 6
  kind: id
NID_XUSER:
  title: user of packet 44 data
  bits: 9
  kind: id
