-- One row per record that the state machine reads: all of the replayed cycles. Of the others, the
-- passages that it follows, what the driver and the train report, where the log changes, and where
-- national values may have been received unseen.
--
-- Key: record_seq
-- Reads: _command_context, _lasting_packets, _log, _replay_passages, _replay_stretches,
--        _replayed_cycles
-- Made as: table
SELECT record_seq
FROM _log
JOIN _replay_stretches s USING (stretch)
LEFT JOIN _replayed_cycles USING (standby_cycle)
WHERE clock_s <= until_s
    OR record_seq IN (standby_cycle, s.last_seq)
    OR after_hole OR status <> 'ok' OR mode <> mode_before OR level <> level_before
    OR (lrbg = lrbg_before AND orientation <> orientation_before)
    OR list_contains(state_machine.lasting_topics(), topic)
    -- A radio error is about the message before it.
    OR (topic = 'from_rbc' AND s.has_radio_error)
    OR record_seq IN (
        SELECT unnest(range(first_seq, last_seq + 1)) FROM _replay_passages
        WHERE replays_events_only()
        UNION ALL SELECT record_seq FROM _lasting_packets
        UNION ALL SELECT held_seq FROM _command_context
    )
