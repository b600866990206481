# What surrounds the packets: system versions, telegram headers, and the field lists in common use.
# Clause numbers in specs/etcs are those of SUBSET-026 4.0.0. The notation is in docs/layouts.md.

# System version: its M_VERSION code.
versions: {"1.0": 16, "1.1": 17, "2.0": 32, "2.1": 33, "2.2": 34, "2.3": 35, "3.0": 48}

headers:
  # 8.4.2, 6.5.1.6.3
  balise: [Q_UPDOWN, M_VERSION, Q_MEDIA, N_PIG, N_TOTAL, M_DUP, M_MCOUNT, NID_C, NID_BG, Q_LINK]
  # 8.4.3
  loop: [Q_UPDOWN, M_VERSION, Q_MEDIA, NID_C, NID_LOOP]

# How a packet or radio message without a layout is read (3.17.3.11).
unknown:
  track_to_train: [{use: head}, {rest: UNKNOWN_DATA}]
  train_to_track: [{use: train_head}, {rest: UNKNOWN_DATA}]
  message: [NID_MESSAGE, L_MESSAGE, {rest: UNKNOWN_DATA}]

groups:
  head: [NID_PACKET, Q_DIR, L_PACKET]
  scaled_head: [{use: head}, Q_SCALE]
  train_head: [NID_PACKET, L_PACKET]
  to_train_header: [NID_MESSAGE, L_MESSAGE, T_TRAIN, M_ACK, NID_LRBG]
  to_track_header: [NID_MESSAGE, L_MESSAGE, T_TRAIN, NID_ENGINE]
  balise_group: [Q_NEWCOUNTRY, {if: {Q_NEWCOUNTRY: [1]}, fields: [NID_C]}, NID_BG]
  voltage: [M_VOLTAGE, {unless: {M_VOLTAGE: [0]}, fields: [NID_CTRACTION]}]
  profile_or_reset: [Q_TRACKINIT, {if: {Q_TRACKINIT: [1]}, fields: [D_TRACKINIT]}]
