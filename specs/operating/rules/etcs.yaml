# Mode speed limits by the default national values.
#
# Keys of a rule, in this and the other files here:
#   when       running (the default), entering or leaving the mode, or a driver's action or a
#              system status message by its name
#   modes, levels   where it applies; any if left out
#   above_kmh  the limit; without it the event alone breaks the rule
#   national_value  the variable of packet 3 that replaces above_kmh. Such a limit also gives way
#              to a higher recorded permitted speed
#   severity   error (the default): the log shows a breach. warning or info: it depends on
#              something the log does not hold

source: SUBSET-026 4.0.0
rules:
  - {rule: V_NVSHUNT, clause: A.3.2, modes: [SH], above_kmh: 30, national_value: V_NVSHUNT, message: too fast in Shunting}
  - {rule: V_NVSTFF, clause: A.3.2, modes: [SR], above_kmh: 40, national_value: V_NVSTFF, message: too fast in Staff Responsible}
  - {rule: V_NVONSIGHT, clause: A.3.2, modes: [OS], above_kmh: 30, national_value: V_NVONSIGHT, message: too fast in On Sight}
  - {rule: V_NVLIMSUPERV, clause: A.3.2, modes: [LS], above_kmh: 100, national_value: V_NVLIMSUPERV, message: too fast in Limited Supervision}
  - {rule: V_NVUNFIT, clause: A.3.2, modes: [UN], above_kmh: 100, national_value: V_NVUNFIT, message: too fast in Unfitted}
