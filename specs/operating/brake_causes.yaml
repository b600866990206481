# Why an on-board commands a brake, and the evidence each reason leaves in the log. Clauses are
# SUBSET-026 4.0.0; [n] is a condition for Trip in 4.6.3. Of two causes whose evidence is equally
# close to the command, the earlier one here wins.
#
# A clue is one of (see sql/brakes/clues.sql):
#   status: a system status message as it appears     code: a value in a record's body, by the
#   sign: something worked out from several records         label its edition gives it
# Conditions, on a cause or on one clue:
#   brake     only this brake; any brake during a trip counts as emergency
#   trip      true: only with a train trip. false: never the reason for one
#   mode      the mode the train was in
#   weak      counts only where nothing else explains the command
#   from_s, to_s   when the clue lies, in seconds from the command; evidence_s either side by default
#   due_s     when it is expected, if not with the command

odometer_failure:  # [84]
  brake: emergency
  clues:
    - code: odometer safety threshold
    - code: odometer failed

system_failure:  # [13], 4.4.5.1.2
  brake: emergency
  clues:
    - sign: entered SF
    - code: safety critical fault

emergency_stop:  # [20]
  brake: emergency
  clues:
    - status: Emergency stop
    - {sign: unconditional emergency stop received, trip: true}

passed_end_of_authority:  # [11], [12], [16], [18], [43]
  brake: emergency
  clues:
    - status: Unauthorized passing of EOA / LOA
    - {sign: trip order from a balise, trip: true, mode: [FS, AD, LS, OS, SR]}

linking_error:  # [17], [66], 3.14.1.6
  clues:
    - sign: linking fault

balise_error:  # [17], 3.14.1.6
  clues:
    - sign: balise message fault
    - status: Balise read error  # with no fault beside it to say which kind

radio_loss:  # [41], 3.16.3.4.1
  clues:
    - status: Communication error
    - {code: safe radio connection error, weak: true}

trackside_incompatible:  # [65]
  brake: emergency
  clues:
    - status: Trackside not compatible

no_track_description:  # [69]
  brake: emergency
  clues:
    - status: No track description

sr_stop_order:  # [36], [54]
  brake: emergency
  clues:
    - status: SR stop order
    - {sign: stop if in Staff Responsible, trip: true, mode: [SR]}

sr_distance_exceeded:  # [42]
  brake: emergency
  clues:
    - status: SR distance exceeded

sh_stop_order:  # [49], [52]
  brake: emergency
  clues:
    - status: SH stop order
    - {sign: stop if in Shunting, trip: true, mode: [SH]}

no_authority_at_transition:  # [39], [67]
  brake: emergency
  clues:
    - status: No MA received at level transition

national_trip:  # [35], [38]
  trip: true
  mode: [SN]
  clues:
    - status: SH refused
    - code: NTC demands brake
    - code: national trip

national_system:  # 3.14.1.7.7
  trip: false
  clues:
    - code: NTC demands brake
    - code: national trip
    - code: NTC failed
    - code: STM failed
    - {code: brake command, weak: true}  # the packet's content is unpublished: it may be a release

runaway_movement:  # 3.14.2.4, 3.14.3.2, 4.4.7.1.5.1, 3.18.3.3.1, 4.4.11.1.5.1
  trip: false
  clues:
    - status: Runaway movement
    - code: standstill supervision intervened
    - code: roll-away supervision intervened
    - code: reverse movement supervision intervened

reversing_distance_exceeded:  # 3.15.4.8, 4.4.18.1.4
  trip: false
  clues:
    - {status: RV distance exceeded, mode: [RV]}

post_trip_distance_exceeded:  # 4.4.14.1.3
  trip: false
  mode: [PT]
  clues:
    - status: PT distance exceeded
    # Editions before 4.0.0 have no such message.
    - {sign: ran the default post-trip distance, brake: service, weak: true}

train_data_changed:  # 5.17.2.2
  trip: false
  clues:
    - {status: Train data changed, brake: service}

consist_length_lost:  # 4.4.21.1.12
  trip: false
  clues:
    - status: Safe consist length no longer available

release_speed:  # 3.13.10, Tables 13 and 14
  trip: false
  clues:
    - sign: intervention in RSM

braking_curve:  # 3.13.10, Tables 8 to 11
  trip: false
  clues:
    - sign: intervention in TSM
    - sign: intervention in PIM
    - {sign: above the permitted speed before a target, weak: true, from_s: 0, to_s: 0}

overspeed:  # 3.13.10, Tables 5 and 6
  trip: false
  clues:
    - sign: intervention in CSM
    - {sign: above the ceiling speed by the margin, weak: true, from_s: 0, to_s: 0}

# The brake follows the change after 5 s (3.14.1.7.3).
mode_not_acknowledged:
  brake: service
  clues:
    - {sign: mode change not acknowledged, due_s: -5, from_s: -8, to_s: -4}

level_not_acknowledged:
  brake: service
  clues:
    - {sign: level change not acknowledged, due_s: -5, from_s: -8, to_s: -4}

# The brake follows when the text's end condition is met, which may take long (3.14.1.7.5).
text_not_acknowledged:
  trip: false
  weak: true
  clues:
    - {sign: text to confirm on pain of the service brake, brake: service, from_s: -1800, to_s: 0}
    - {sign: text to confirm on pain of the emergency brake, brake: emergency, from_s: -1800, to_s: 0}

no_power:  # 4.4.4.1.2. No header holds the mode NP: the brake is still on as the log resumes
  clues:
    - {sign: power-up, brake: emergency, trip: false, weak: true, from_s: -1, to_s: 1}
