# How far above a ceiling speed the on-board warns and brakes: [permitted speed, margin] in km/h,
# linear between two points and level outside them. Recorded speeds are whole km/h.

etcs:
  rule: overspeed
  clause: SUBSET-026 3.13.9.2.3 to 3.13.9.2.6, A.3.1
  warning: [[110, 4], [140, 5]]
  service: [[110, 5.5], [210, 10]]
  emergency: [[110, 7.5], [210, 15]]

Z49:  # adhesion
  rule: Z49
  clause: RhB 21187 v5.0, 7.7.2
  warning: [[35, 3], [36, 4], [55, 4], [56, 5]]
  service: [[35, 4], [36, 5], [55, 5], [56, 7]]
  emergency: [[35, 5], [36, 7], [55, 7], [56, 10]]

Z50:  # rack
  rule: Z50
  clause: RhB 21187 v5.0, 7.7.2
  warning: [[19, 0.7], [20, 1]]
  service: [[19, 1], [20, 1.5]]
  emergency: [[19, 1.4], [20, 2], [24, 2], [25, 2.5], [29, 2.5], [30, 3]]
