# DB operating rules for ETCS. The keys are explained in etcs.yaml.

source: DB Ril 483.0701, Ausnahme 104
rules:
  - {rule: DE01, clause: 4(4), modes: [LS], above_kmh: 160, message: too fast in Limited Supervision}
  - {rule: DE01, clause: 4(5), modes: [SR], levels: ["1"], above_kmh: 20, message: too fast in Staff Responsible in level 1}
  - {rule: DE01, clause: 4(5), modes: [SR], levels: ["2"], above_kmh: 40, message: too fast in Staff Responsible in level 2}
  - {rule: DE01, clause: 13(31), modes: [SH], above_kmh: 40, message: too fast in Shunting}
  - {rule: DE04, clause: 13(21), when: chose override, levels: ["1"], above_kmh: 20, message: override chosen at too high a speed in level 1}
  - {rule: DE04, clause: 13(22), when: chose override, levels: ["2"], above_kmh: 40, message: override chosen at too high a speed in level 2}
