"""What is the same in every system version, and so can be known without loading the layouts."""

NUMBER_BITS = 8  # NID_PACKET and NID_MESSAGE
END_PACKET = 255

# In balise and loop headers alike (SUBSET-026 8.4.2.1, 8.4.3).
M_VERSION_AT = slice(1, 8)
Q_MEDIA_AT = 8
HEADER_BITS = (50, 33)  # by Q_MEDIA: balise, loop
