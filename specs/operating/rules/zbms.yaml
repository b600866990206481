# ZBMS on-board limits. The keys are explained in etcs.yaml.

source: RhB 21187 v5.0
rules:
  - {rule: Z51, clause: "6.8.1, 7.7.2", modes: [SR], above_kmh: 10, message: too fast in reduced supervision}
  - {rule: Z51, clause: 7.7.2, modes: [SH], above_kmh: 60, message: too fast in shunting}
  - {rule: Z51, clause: 7.7.2, modes: [SH], above_kmh: 30, severity: info, message: too fast in shunting if this was in a station}
  - {rule: Z51, clause: 7.7.2, when: entering, modes: [SH], above_kmh: 10, message: shunting entered at too high a speed}
  - {rule: Z51, clause: 7.7.2, when: leaving, modes: [SH], above_kmh: 10, message: shunting left at too high a speed}
