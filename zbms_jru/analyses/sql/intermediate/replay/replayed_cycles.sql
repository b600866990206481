-- One row per standby cycle in which the state machine must follow everything.
--
-- That is every cycle, unless only brakes and linking faults are asked of a batch of parts. Those
-- need the replay only at a brake command, a train trip, or a fault that was not recorded.
--
-- Key: standby_cycle
-- Reads: _brake_commands, _changes, _log, _unrecorded_faults
-- Made as: table
SELECT DISTINCT standby_cycle FROM _log WHERE NOT replays_events_only()
UNION
SELECT standby_cycle FROM _brake_commands
UNION
SELECT standby_cycle FROM _changes WHERE mode = 'TR'
UNION
SELECT standby_cycle FROM _unrecorded_faults
