# ZBMS with the speed margins of rack sections. The traction mode travels in packet 44, so a log
# does not show where the rack begins.
title: ZBMS on rack sections
extends: zbms

operating:
  margins:
    rule: Z50
    clause: RhB 21187 v5.0, 7.7.2
    warning: [[19, 0.7], [20, 1]]
    service: [[19, 1], [20, 1.5]]
    emergency: [[19, 1.4], [20, 2], [24, 2], [25, 2.5], [29, 2.5], [30, 3]]
