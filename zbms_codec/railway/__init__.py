"""What commissioning and the recorder analyses share: profiles, the site, windows and curves."""
