"""The records and packets that the state machine reads. Whoever feeds it may leave out the rest."""

# The topic of each special brake's status, in the order of the bits of a gamma configuration.
SPECIAL_BRAKES = (
    "regenerative_brake",
    "eddy_current_brake",
    "magnetic_shoe_brake",
    "electro_pneumatic_brake",
)
ADDITIONAL_BRAKE = "additional_brake"
# What these records say outlasts Stand By.
LASTING_TOPICS = (
    *("train_data", "brake_interface", "driver_action", "additional_data", "vbc_set"),
    *("vbc_removed", "radio_error", *SPECIAL_BRAKES, ADDITIONAL_BRAKE),
)
# Each of these records can change the picture.
CHANGING_TOPICS = (*LASTING_TOPICS, "loop_message", "from_riu", "sr_data")
TOPICS = (*CHANGING_TOPICS, "balise_telegram", "from_rbc", "to_rbc")
PACKETS = (
    *(0, 3, 5, 6, 12, 15, 16, 21, 27, 41, 46, 51, 52, 64, 65, 66, 68, 70, 71, 80, 88),
    *(136, 137, 139, 141, 200, 203, 206, 207, 254),
)

# The radio messages that matter by their number.
SR_AUTHORISATION, SHORTEN_REQUEST = 2, 9
CONDITIONAL_STOP, UNCONDITIONAL_STOP, REVOCATION = 15, 16, 18
SHORTENING_GRANTED, STOP_ACKNOWLEDGED = 137, 147
CHANGING_MESSAGES = (
    *(SR_AUTHORISATION, CONDITIONAL_STOP, UNCONDITIONAL_STOP, REVOCATION, SHORTENING_GRANTED),
)
