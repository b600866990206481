# The figures the recorder analyses rest on. The SQL reads each as threshold.NAME().
# Bare clause numbers are SUBSET-026 4.0.0. "Ours" marks a choice of this project.

# The log
general_s: 5          # SUBSET-027: a general message is written this often
late_s: 5             # SUBSET-027: a record may reach the recorder this late
hole_s: 15            # ours: a longer silence means that records are missing
long_hole_s: 120      # ours: after a longer one, the next record no longer dates a change
break_s: 1800         # ours: nothing is carried across a longer silence or clock step
instant_s: 1          # ours: records this close tell of the same moment
top_speed_ms: 167     # V_TRAIN ends at 600 km/h; a position that moves faster has jumped
jump_m: 50            # ours: what a position may move on top of that
running_kmh: 10       # ours: a slower train may stop and start again within a few metres
group_slack_m: 15     # ours: antenna offset (at most 12.5 m) and rounding, on top of a distance run

# Modes
mission_start_modes: [FS, LS, SR, OS, SM, NL, UN, SN]   # 5.4.6.1
mission_only_modes: [AD, RV, SE]                        # reached only within a mission
mission_end_modes: [SB, SH, SL]                         # 5.5.2.1.1, 5.5.2.3.1; SL: 3.4.0, 5.5.2.2.1
linking_modes: [FS, AD, LS, OS, SM]                     # 4.5.2
speed_modes: [FS, AD, LS, OS, SM, SR, SH, UN, RV]       # ours: a permitted speed holds in these
acknowledged_modes: [SH, OS, LS]                        # 3.14.1.7.3

# Balise groups and linking
group_break_m: 30     # ours: readings farther apart are two passages (SUBSET-040 4.1.1.2: 12 m)
balise_spacing_m: 12  # SUBSET-040 4.1.1.2: the most between two balises of a group
whole_second_m: 10    # ours: how uncertain a group's place is if times are whole seconds
near_group_m: 150     # ours: a record this close to a group may be about it
late_group_m: 1000    # ours: a group read farther beyond its place was missing, not late
antenna_m: 7          # ours: where the log does not show it (SUBSET-040 4.1.2.2: from 2 m)
decision_m: 1.3       # 3.16.2.3.1.1: a group is missing only this far after its window
slack_m: 2            # ours: rounding of recorded positions, allowed before a fault is inferred
default_accuracy_m: 12    # A.3.2, Q_NVLOCACC
odometry_fixed_m: 5       # SUBSET-041 4.0.0, 5.3.1.1
odometry_share: 0.05      # the same

# Brakes
evidence_s: 5         # ours, after late_s: evidence counts this long before and after a command
same_cycle_s: 0.3     # ours: evidence this close is from the on-board's cycle that gave the command
build_up_s: 15        # ours: by this long after a command, a braked train no longer gains speed
acknowledged_early_s: 60  # ours: an acknowledgement this long before a change is for that change
replayed_after_s: 30  # ours: twice as far as the replay looks past a command for its reason
post_trip_m: 200      # A.3.2, D_NVPOTRP
brake_acknowledgements: [acknowledged trip, acknowledged brake release, released emergency brake]

# The fleet (all ours)
trend_pairs: 5        # fewer pairs of groups give no finding
trend_days: 7         # a shorter time gives no drift
wheel_pct: 1          # a median error this large points to the wheel diameter
drift_pct: 0.75       # an error that moves this far over the period is drifting
slip_pct: 3           # a pair this far from the median points to slip or slide...
slip_m: 10            # ...if that is also this many metres
residue_m: 2          # a link is off if its residue exceeds this, the resolution of the log...
residue_pct: 0.5      # ...and this share of its length, by which wheels creep under traction
link_passages: 3      # a slip does not give the same residue on this many passages
antenna_faults: 3     # this many faults where no other vehicle has any point to the antenna
trend_score: 2.33     # a group without a trend reaches this score by chance once in 100 periods
