# What holds for every vendor's export. docs/exports.md explains the keys.

# A variable, and the other names under which it is printed. Names that specs/etcs gives a
# variable in some system version need no entry.
aliases:
  M_BRAKE_ORDER: [M_BRAKE_STATE, M_BRAKE_COMMAND_STATE]
  M_BRAKE_COMMAND_STATE: [M_BRAKE_STATE, M_BRAKE_ORDER]
  V_PERMITTED: [V_PERSPEED]
  NID_ERRORBG: [NID_BG]
  L_ENDSECTION: [L_SECTION]
  L_SECTION: [L_ENDSECTION]
  V_LOA: [V_EMA]

# Only the English word was seen. The others are model-made translations.
unknown: [unknown, desconocido, desconocida, unbekannt, inconnu, inconnue, sconosciuto]

# The wording of SUBSET-026 chapter 7, which the vendors follow where they print no code. Case,
# spaces, accents and punctuation do not matter. The labels in specs/etcs are read too.
labels:
  Q_SCALE:
    0: [10 cm, 10 cm scale, 0.1 m]
    1: [1 m, 1 m scale]
    2: [10 m, 10 m scale]
  M_ACK:
    0:
      - No acknowledgement required
      - No acknowledgment required
      - Acknowledgement not required
      - No acknowledgement
    1: [Acknowledgement required, Acknowledgment required]
  M_BRAKE_STATE: &brake {0: [Revocation], 1: [Application]}
  M_BRAKE_ORDER: *brake
  M_MODE: &modes
    0: [Full Supervision]
    1: [On Sight]
    2: [Staff Responsible]
    3: [Shunting]
    4: [Unfitted]
    5: [Sleeping]
    6: [Stand By]
    7: [Trip]
    8: [Post Trip]
    9: [System Failure]
    10: [Isolation]
    11: [Non Leading]
    12: [STM European, Limited Supervision]
    13: [STM National, National System]
    14: [Reversing]
  M_MODETEXTDISPLAY:
    <<: *modes
    15: [The display of the text shall not be limited by the mode]
  M_MAMODE: {0: [On Sight], 1: [Shunting]}
  M_LEVEL: &levels
    0: [Level 0]
    1: [Level STM, Level STM as indicated by NID_STM, Level NTC specified by NID_NTC]
    2: [Level 1]
    3: [Level 2]
    4: [Level 3]
  M_LEVELTR: *levels
  M_LEVELTEXTDISPLAY:
    <<: *levels
    5: [The display of the text shall not be limited by the level]
  M_VERSION: {16: [Class 1]}
  Q_UPDOWN: {0: [Down link telegram], 1: [Up link telegram]}
  N_PIG:
    0: [I am the 1st, First position]
    1: [I am the 2nd]
    2: [I am the 3rd]
    3: [I am the 4th]
    4: [I am the 5th]
    5: [I am the 6th]
    6: [I am the 7th]
    7: [I am the 8th]
  N_TOTAL:
    0: [1 balise in the group, 1 balise(s) in the group]
    1: [2 balise in the group, 2 balises in the group]
    2: [3 balise in the group, 3 balises in the group]
    3: [4 balise in the group, 4 balises in the group]
    4: [5 balise in the group, 5 balises in the group]
    5: [6 balise in the group, 6 balises in the group]
    6: [7 balise in the group, 7 balises in the group]
    7: [8 balise in the group, 8 balises in the group]
  M_DUP:
    0: [No duplicates]
    1: [Duplicate of the next balise, This balise is a duplicate of the next balise]
    2: [Duplicate of the previous balise, This balise is a duplicate of the previous balise]
  M_MCOUNT: {255: [The telegram fits with all telegrams of the same balise group]}
  Q_DIR: {2: [Both directions]}
  Q_LINKREACTION: &reactions {0: [Train trip], 1: [Apply service brake], 2: [No reaction]}
  M_NVCONTACT: *reactions
  Q_ASPECT: {0: [Stop if in SH], 1: [Go if in SH]}
  Q_SRSTOP: {0: [Stop if in SR mode], 1: [Go if in SR mode]}
  Q_SECTIONTIMER: {0: [No Section Timer information], 1: [Section Timer information to follow]}
  Q_LENGTH:
    0: [No train integrity information available]
    1: [Train integrity confirmed by integrity monitoring device]
    2: [Train integrity confirmed by driver]
    3: [Train integrity lost]
  Q_TEXTCLASS: {0: [Auxiliary information], 1: [Important information]}
  Q_TEXTCONFIRM:
    0: [No confirmation required]
    1: [Continue display until confirmed]
    2: [Apply service brake if not confirmed when end conditions reached]
  Q_TRACKINIT:
    0: ['No initial states to be resumed, profile to follow']
    1: ['Empty profile, initial states to be resumed']
  Q_TRACKDEL: {0: [No track description deleted], 1: [Track description deleted]}
  Q_SLEEPSESSION:
    0: [Ignore session management information]
    1: [Consider session management information]
  Q_SUITABILITY: {0: [Loading gauge profile], 1: [Max axle load], 2: [Traction power]}
  M_AIRTIGHT: {0: [Not fitted], 1: [Fitted]}
  M_ADHESION: {0: [70%], 1: [100%]}
