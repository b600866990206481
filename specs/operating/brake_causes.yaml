# Why an on-board commands a brake, and the evidence that each reason leaves in the log. Clauses
# are SUBSET-026 4.0.0; [n] is a condition for Trip in 4.6.3. Of two causes whose evidence is
# equally close to the command, the earlier one here is taken.
#
# `sentence` explains the cause in a report, and blames no one. Each of its `indicators` is one of:
#   status    a system status message as it appears, by its English name in specs/terms
#   code      a value in a record's body, by the label that its edition gives it
#   sign      an identifier that the SQL in zbms_jru/analyses/sql/intermediate/brakes works out
#             from several records. `text` words it, unless the SQL does
# Conditions, on a cause or on one indicator:
#   brake     only this brake; any brake during a train trip counts as emergency, and the
#             emergency brake counts as service on a vehicle with no service brake interface
#   trip      true: only with a train trip. false: never the reason for one
#   mode      the modes in which the train may have been
#   weak      counts only if nothing else explains the command
#   demands   a brake must follow: `violations` reports it if none does
#   from_s, to_s   when the indicator may lie, in seconds from the command; by default evidence_s
#             before and after
#   due_s     when it is expected, if not at the time of the command

odometer_failure:  # [84]
  sentence: The odometer failed, or became too inaccurate to be safe.
  brake: emergency
  indicators:
    - code: odometer safety threshold
    - code: odometer failed

system_failure:  # [13], 4.4.5.1.2
  sentence: The on-board equipment had a safety-critical fault.
  brake: emergency
  indicators:
    - {sign: entered_sf, text: entered SF}
    - code: safety critical fault

emergency_stop:  # [20]
  sentence: The train received an emergency stop.
  brake: emergency
  indicators:
    - status: Emergency stop
    - {sign: unconditional_stop, text: unconditional emergency stop received, trip: true}

passed_end_of_authority:  # [11], [12], [16], [18], [43]
  sentence: The train passed the end of its movement authority.
  brake: emergency
  indicators:
    - status: Unauthorized passing of EOA / LOA
    - {sign: v_main_zero, text: trip order from a balise, trip: true, mode: [FS, AD, LS, OS, SR]}

linking_error:  # [17], [66], 3.14.1.6
  sentence: A balise group did not agree with the linking that announced it.
  indicators:
    - {sign: linking_fault, demands: true}

balise_error:  # [17], 3.14.1.6
  sentence: A balise group could not be read properly.
  indicators:
    - {sign: balise_message_fault, demands: true}
    - {status: Balise read error, demands: true}  # with no fault beside it to say which kind

radio_loss:  # [41], 3.16.3.4.1
  sentence: Radio contact with the trackside was lost for too long.
  indicators:
    - {status: Communication error, demands: true}
    - {code: safe radio connection error, weak: true}

trackside_incompatible:  # [65]
  sentence: The trackside uses a system version that the on-board cannot read.
  brake: emergency
  indicators:
    - status: Trackside not compatible

no_track_description:  # [69]
  sentence: The on-board had no speed or gradient profile for this track.
  brake: emergency
  indicators:
    - status: No track description

sr_stop_order:  # [36], [54]
  sentence: The train passed a group that it may not pass in Staff Responsible.
  brake: emergency
  indicators:
    - status: SR stop order
    - {sign: stop_if_in_sr, text: stop if in Staff Responsible, trip: true, mode: [SR]}

sr_distance_exceeded:  # [42]
  sentence: The train ran farther than allowed in Staff Responsible.
  brake: emergency
  indicators:
    - status: SR distance exceeded

sh_stop_order:  # [49], [52]
  sentence: The train passed a group that it may not pass in Shunting.
  brake: emergency
  indicators:
    - status: SH stop order
    - {sign: stop_if_in_sh, text: stop if in Shunting, trip: true, mode: [SH]}

no_authority_at_transition:  # [39], [67]
  sentence: The train changed level without a movement authority.
  brake: emergency
  indicators:
    - status: No MA received at level transition

national_trip:  # [35], [38]
  sentence: The national train protection system tripped the train.
  trip: true
  mode: [SN]
  indicators:
    - status: SH refused
    - code: NTC demands brake
    - code: national trip

national_system:  # 3.14.1.7.7
  sentence: The national train protection system demanded the brake, or failed.
  trip: false
  indicators:
    - code: NTC demands brake
    - code: national trip
    - code: NTC failed
    - code: STM failed
    - {code: brake command, weak: true}  # the packet's content is unpublished: it may be a release

runaway_movement:  # 3.14.2.4, 3.14.3.2, 4.4.7.1.5.1, 3.18.3.3.1, 4.4.11.1.5.1
  sentence: The train moved when it had to stand, or in a direction not allowed.
  trip: false
  indicators:
    - {status: Runaway movement, demands: true}
    - code: standstill supervision intervened
    - code: roll-away supervision intervened
    - code: reverse movement supervision intervened

reversing_distance_exceeded:  # 3.15.4.8, 4.4.18.1.4
  sentence: The train reversed farther than allowed.
  trip: false
  indicators:
    - {status: RV distance exceeded, mode: [RV], demands: true}

post_trip_distance_exceeded:  # 4.4.14.1.3
  sentence: The train set back farther than allowed after a train trip.
  trip: false
  mode: [PT]
  indicators:
    - status: PT distance exceeded
    # Editions before 4.0.0 have no such message.
    - {sign: post_trip_distance_run, text: ran the default post-trip distance, brake: service, weak: true}

train_data_changed:  # 5.17.2.2
  sentence: The train data were changed from outside the on-board.
  trip: false
  indicators:
    - {status: Train data changed, brake: service}

consist_length_lost:  # 4.4.21.1.12
  sentence: The safe length of the train was no longer known.
  trip: false
  indicators:
    - status: Safe consist length no longer available

release_speed:  # 3.13.10, Tables 13 and 14
  sentence: The on-board intervened for the release speed near the end of the authority.
  trip: false
  indicators:
    - {sign: intervention_in_rsm, text: intervention in RSM, demands: true}

braking_curve:  # 3.13.10, Tables 8 to 11
  sentence: The on-board intervened for a stop or a lower speed ahead.
  trip: false
  indicators:
    - {sign: intervention_in_tsm, text: intervention in TSM, demands: true}
    - {sign: intervention_in_pim, text: intervention in PIM, demands: true}
    - {sign: above_target_curve, text: above the permitted speed before a target, weak: true, from_s: 0, to_s: 0}

overspeed:  # 3.13.10, Tables 5 and 6
  sentence: The on-board intervened for the ceiling speed.
  trip: false
  indicators:
    - {sign: intervention_in_csm, text: intervention in CSM, demands: true}
    - {sign: above_ceiling, text: above the ceiling speed by the margin, weak: true, from_s: 0, to_s: 0}

# The brake follows the change after 5 s (3.14.1.7.3).
mode_not_acknowledged:
  sentence: The log shows no acknowledgement of the mode change in time.
  brake: service
  indicators:
    - {sign: mode_change_unacknowledged, due_s: -5, from_s: -8, to_s: -4, demands: true}

level_not_acknowledged:
  sentence: The log shows no acknowledgement of the level change in time.
  brake: service
  indicators:
    - {sign: level_change_unacknowledged, due_s: -5, from_s: -8, to_s: -4}

# The brake follows when the text's end condition is met, which may take long (3.14.1.7.5).
text_not_acknowledged:
  sentence: The log shows no acknowledgement of a text that needed one.
  trip: false
  weak: true
  indicators:
    - {sign: text_with_service_brake, brake: service, from_s: -1800, to_s: 0}
    - {sign: text_with_emergency_brake, brake: emergency, from_s: -1800, to_s: 0}

no_power:  # 4.4.4.1.2. No header holds the mode NP: the brake is still on as the log resumes
  sentence: The brake was still on from when the on-board had no power.
  indicators:
    - {sign: power_up, text: power-up, brake: emergency, trip: false, weak: true, from_s: -1, to_s: 1}

brake_test:  # no intervention. The standard leaves such tests to the supplier
  sentence: The brake was applied and released at standstill in Stand By, as in a start-up test.
  indicators:
    - {sign: applied_in_stand_by, text: applied and released at standstill in Stand By, trip: false, weak: true, from_s: 0, to_s: 0}
