-- One row per record that the state machine reads: all of the replayed cycles. Of the others, the
-- passages that it follows, what the driver and the train report, and where the log changes.
--
-- Key: record_seq
-- Reads: _command_context, _lasting_packets, _log, _replay_passages, _replayed_cycles, _stretches
-- Made as: table
SELECT record_seq
FROM _log
LEFT JOIN _replayed_cycles USING (standby_cycle)
WHERE clock_s <= until_s
    OR record_seq = standby_cycle OR after_hole OR mode <> mode_before OR level <> level_before
    OR (lrbg = lrbg_before AND orientation <> orientation_before)
    OR list_contains(state_machine.lasting_topics(), topic)
    OR record_seq IN (
        SELECT unnest(range(first_seq, last_seq + 1)) FROM _replay_passages
        WHERE replays_events_only()
        UNION ALL SELECT record_seq FROM _lasting_packets
        UNION ALL SELECT held_seq FROM _command_context
        UNION ALL SELECT last_seq FROM _stretches
    )
