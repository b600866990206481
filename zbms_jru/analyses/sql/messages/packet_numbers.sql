-- The packets in each telegram or radio message, in order and without the closing 255.
CREATE TEMP VIEW _packet_numbers AS
SELECT
    dump,
    byte_offset,
    list_transform(list_sort(list({index: packet_index, packet: packet})), lambda p: p.packet)
        AS packets
FROM fields
WHERE variable = 'NID_PACKET' AND packet <> 255
GROUP BY dump, byte_offset;
