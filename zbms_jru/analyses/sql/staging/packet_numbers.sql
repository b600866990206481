-- One row per telegram or radio message that holds packets: their numbers in order, without 255.
--
-- Key: dump, byte_offset
-- Reads: fields
-- Made as: view
SELECT
    dump,
    byte_offset,
    list_transform(list_sort(list({index: packet_index, packet: packet})), lambda p: p.packet)
        AS packets
FROM fields
WHERE variable = 'NID_PACKET' AND packet <> 255
GROUP BY dump, byte_offset
