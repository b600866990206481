-- One row per standby cycle in which the state machine must follow everything, up to `until_s`.
--
-- That is every cycle to its end, unless only brakes and linking faults are asked for. Those need
-- the replay only at a brake command, a train trip, or a fault that was not recorded.
--
-- Key: standby_cycle
-- Reads: _brake_commands, _changes, _log, _unrecorded_faults
-- Made as: table
SELECT standby_cycle, stretch, max(until_s) AS until_s
FROM (
    SELECT DISTINCT standby_cycle, stretch, 'inf'::DOUBLE AS until_s
    FROM _log
    WHERE NOT replays_events_only()
    UNION ALL
    SELECT standby_cycle, stretch, clock_s + threshold.replayed_after_s() FROM _brake_commands
    UNION ALL
    SELECT standby_cycle, stretch, clock_s + threshold.replayed_after_s()
    FROM _changes
    WHERE mode = 'TR'
    UNION ALL
    SELECT standby_cycle, stretch, 'inf'::DOUBLE FROM _unrecorded_faults
)
GROUP BY standby_cycle, stretch
