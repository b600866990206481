# Variables: train categories (SUBSET-026 7.5, with the exceptions of 6.5).

NC_CDDIFF:
  title: cant deficiency speed category
  bits: 4
  kind: enum
  values:
    0: cant deficiency 80 mm
    1: cant deficiency 100 mm
    2: cant deficiency 130 mm
    3: cant deficiency 150 mm
    4: cant deficiency 165 mm
    5: cant deficiency 180 mm
    6: cant deficiency 210 mm
    7: cant deficiency 225 mm
    8: cant deficiency 245 mm
    9: cant deficiency 275 mm
    10: cant deficiency 300 mm
  spare: [[11, 15]]
NC_CDTRAIN:
  title: cant deficiency of train
  bits: 4
  kind: enum
  values:
    0: cant deficiency 80 mm
    1: cant deficiency 100 mm
    2: cant deficiency 130 mm
    3: cant deficiency 150 mm
    4: cant deficiency 165 mm
    5: cant deficiency 180 mm
    6: cant deficiency 210 mm
    7: cant deficiency 225 mm
    8: cant deficiency 245 mm
    9: cant deficiency 275 mm
    10: cant deficiency 300 mm
  spare: [[11, 15]]
NC_DIFF:
  title: other speed category
  bits: 4
  kind: enum
  values: {0: freight P, 1: freight G, 2: passenger}
  spare: [[3, 15]]
  versions:
    - for: ["1.0", "1.1"]
      values:
        0: cant deficiency 275 mm
        1: cant deficiency 80 mm
        2: cant deficiency 100 mm
        3: cant deficiency 130 mm
        4: cant deficiency 150 mm
        5: cant deficiency 165 mm
        6: cant deficiency 180 mm
        7: cant deficiency 225 mm
        8: cant deficiency 300 mm
        9: freight P
        10: freight G
        11: passenger
        12: cant deficiency 245 mm
        13: cant deficiency 210 mm
      spare: [[14, 15]]
NC_TRAIN:
  title: other categories of train
  bits: 15
  kind: bitset
  flags: {0: freight P, 1: freight G, 2: passenger}
  spare_bits: [[3, 14]]
  values: {0: no category}
  versions:
    - for: ["1.0", "1.1"]
      flags:
        0: cant deficiency 275 mm
        1: cant deficiency 80 mm
        2: cant deficiency 100 mm
        3: cant deficiency 130 mm
        4: cant deficiency 150 mm
        5: cant deficiency 165 mm
        6: cant deficiency 180 mm
        7: cant deficiency 225 mm
        8: cant deficiency 300 mm
        9: freight P
        10: freight G
        11: passenger
        12: cant deficiency 245 mm
        13: cant deficiency 210 mm
      spare_bits: [[14, 14]]
