"""From entries as they were typed to what each unit did, and when."""
