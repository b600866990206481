# What the ETCS specifications require of every installation. Units are in the names.
# The first letter of an id is its level: Coding, Telegram, Group, Line and Site list.
title: ETCS specifications

planning:
  notes:
    - SUBSET-026, -036 and -040 are applied as of their editions 4.0.0, to telegrams of every system version. Baseline 2 (SRS 2.3.0d) was not read.
    - SUBSET-044 was not read. Loop messages are assumed to be coded like balise telegrams.

  rules:
    C01: {title: Check bits, clause: SUBSET-036 4.3.2.4}
    C02: {title: Control bits, clause: SUBSET-036 4.3.4.2}
    C03: {title: Alphabet condition, clause: SUBSET-036 4.3.2.5.2}
    C04: {title: Off-synch-parsing condition, clause: SUBSET-036 4.3.2.5.3}
    C05: {title: Aperiodicity condition, clause: SUBSET-036 4.3.2.5.4}
    C06: {title: Under-sampling condition, clause: SUBSET-036 4.3.2.5.5}
    C07: {title: The telegram is not inverted, clause: SUBSET-036 4.3.4.2}
    C08: {title: Every input can be read, clause: SUBSET-036 4.3.1}

    T01: {title: No spare values, clause: SUBSET-026 3.16.1.1.1}
    T02: {title: L_PACKET is the length of its packet, clause: SUBSET-026 7.3.3.2}
    T03: {title: Whole packets; packet 0 first and packet 255 last, clause: SUBSET-026 8.4.2.1 to 8.4.2.3}
    T04: {title: The system version is known and has every packet, clause: SUBSET-026 3.17.3}
    T05: {title: The medium may send every packet, clause: SUBSET-026 7.4.2}
    T06:
      title: Largest N_ITER
      clause: SUBSET-040 4.3.2.1
      limits:
        # By packet number. `nested` is the N_ITER within each segment of a profile.
        n_iter: {5: 29, 12: 5, 15: 5, 21: 31, 27: 31, 49: 15, 51: 14, 52: 5, 58: 15, 63: 15, 67: 4, 68: 19, 69: 4, 70: 2, 80: 2}
        n_iter_version_2: {52: 2}
        nested: {27: 15, 51: 3}
    T07:
      title: Largest number of packets of a kind in a message
      clause: SUBSET-040 4.3.2.1
      limits:
        packets: {6: 10, 65: 10, 88: 10}
        ntc_data_bytes: 222
    T08: {title: The header is consistent, clause: "SUBSET-026 7.5.1, 8.4.2.1"}
    T09: {title: Packets that need or exclude each other, clause: "SUBSET-040 4.2.4.1, 4.2.4.3, 4.2.4.9, 6.2.1.3.1"}
    T10: {title: Mode profiles, clause: "SUBSET-040 4.2.4.6, 6.2.1.2.1"}
    T11:
      title: Packets allowed as infill, and in a loop otherwise
      clause: SUBSET-040 4.2.4.4, 4.2.4.5.1, 6.2.1.1.1
      limits:
        loop: [13, 44, 180, 254]
        infill: [5, 12, 21, 27, 39, 40, 41, 44, 49, 51, 52, 65, 67, 68, 69, 70, 71, 80, 88, 133, 138, 139]
        infill_version_1: [5, 12, 21, 27, 39, 41, 44, 49, 51, 65, 67, 68, 70, 71, 80, 138, 139, 206, 207, 239]
    T12: {title: Speed and gradient profiles cover the movement authority, clause: SUBSET-026 3.7.2.3}

    G01: {title: Every balise of the group is there, clause: "SUBSET-026 3.4.1.1, 7.5.1.81"}
    G02: {title: N_TOTAL agrees, clause: SUBSET-026 7.5.1.82}
    G03: {title: Duplicates name each other and carry the same packets, clause: "SUBSET-026 7.5.1.63, 3.16.2.4.8"}
    G04: {title: M_MCOUNT agrees, clause: SUBSET-026 3.16.2.4.7}
    G05: {title: Q_LINK agrees; an unlinked group has two balises and no linking, clause: "SUBSET-026 3.4.4.3.2, SUBSET-040 4.2.4.8.2"}
    G06: {title: No packet twice for one direction in a message, clause: SUBSET-026 8.4.1.4}
    G07: {title: "A group's balises are in order, near each other and not interleaved", clause: "SUBSET-040 4.1.1.2, 4.1.1.7", limits: {max_m: 12}}
    G08:
      title: Least spacing of balises
      clause: SUBSET-036 5.6.3
      limits:
        # By the highest line speed in km/h that the spacing serves.
        reduced_size_m: {180: 2.3, 300: 3, 500: 5}
        standard_size_m: {180: 2.6, 300: 3, 500: 5}
    G09: {title: Not too many balises in a short time, clause: SUBSET-040 4.1.1.6, limits: {balises: 8, window_s: 0.8}}
    G10: {title: A reduced-size balise sends short telegrams at high speed, clause: SUBSET-036 5.2.2.3, limits: {above_kmh: 300}}
    # The source of G11 to G13 is a ZBMS rule book. They hold for every switchable balise.
    G11: {title: Stop and default differ from every less restrictive aspect, clause: "RhB 21187 v5.0, 6.30"}
    G12: {title: A switchable balise has a default telegram, clause: "RhB 21187 v5.0, 6.30"}
    G13: {title: Stop and default permit no more than another aspect, clause: "RhB 21187 v5.0, 6.30"}

    L01: {title: "An announced group exists, and is another group", clause: SUBSET-026 3.16.2.3.1}
    L02: {title: An announced group is marked as linked, clause: SUBSET-040 4.2.4.8.1}
    L03: {title: The announced distance agrees with the site list, clause: SUBSET-026 3.4.4.4.3}
    L04: {title: The announced orientation agrees with the site list, clause: SUBSET-026 3.4.4.4.7}
    L05: {title: The linking of the two directions agrees, clause: "SUBSET-026 3.4.4.4.3, 3.4.4.4.7"}
    L06: {title: Linking leaves out no linked group, clause: SUBSET-026 3.4.4.4.2}
    L07: {title: A revocation follows the restriction it names, clause: "SUBSET-026 7.4.2.17, 7.4.2.18"}
    L08: {title: Loop announcements and loop messages agree, clause: "SUBSET-026 3.4.5.2.1, 3.4.5.2.2"}
    L09: {title: Infill refers to a linked main signal group ahead, clause: SUBSET-026 3.6.2.3.1}
    L10: {title: A group lies where its links put it, clause: "SUBSET-026 3.4.4.4.3, 3.4.4.4.7"}

    S01: {title: Every row of the site list can be read, clause: site list}
    S02: {title: Every balise of the site list has a telegram, clause: site list}
    S03: {title: Every telegram's balise is in the site list, clause: site list}
    S04: {title: A fixed balise has one telegram, clause: site list}
    S05: {title: Every column and sheet of the site list is used, clause: site list}
    S06: {title: Every accepted deviation still applies, clause: accepted deviations}

  undecided:
    SUBSET-040 4.1.1.3 to 4.1.1.5: The distances to the end of authority and to train detection sections need the signalling plan.
    SUBSET-040 4.2.4.1 (in part): Which data are safety-related is a matter of the project; T09 warns of packet 145 beside restrictive packets.

# What the recorder analyses apply. A profile that extends another keeps each key that it leaves out.
operating:
  window: etcs  # the expectation window: etcs (SUBSET-026 3.4.4.4.3), or zbms (planning rule Z12)
  # How far above a ceiling speed the on-board warns and brakes: [permitted speed, margin] in km/h,
  # linear between two points and level outside them. Recorded speeds are whole km/h.
  margins:
    rule: overspeed
    clause: SUBSET-026 3.13.9.2.3 to 3.13.9.2.6, A.3.1
    warning: [[110, 4], [140, 5]]
    service: [[110, 5.5], [210, 10]]
    emergency: [[110, 7.5], [210, 15]]
  # Mode speed limits by the default national values. The keys are explained in docs/rules.md.
  source: SUBSET-026 4.0.0
  rules:
    - {rule: V_NVSHUNT, clause: A.3.2, modes: [SH], above_kmh: 30, national_value: V_NVSHUNT, message: too fast in Shunting}
    - {rule: V_NVSTFF, clause: A.3.2, modes: [SR], above_kmh: 40, national_value: V_NVSTFF, message: too fast in Staff Responsible}
    - {rule: V_NVONSIGHT, clause: A.3.2, modes: [OS], above_kmh: 30, national_value: V_NVONSIGHT, message: too fast in On Sight}
    - {rule: V_NVLIMSUPERV, clause: A.3.2, modes: [LS], above_kmh: 100, national_value: V_NVLIMSUPERV, message: too fast in Limited Supervision}
    - {rule: V_NVUNFIT, clause: A.3.2, modes: [UN], above_kmh: 100, national_value: V_NVUNFIT, message: too fast in Unfitted}
