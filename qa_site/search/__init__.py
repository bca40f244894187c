"""One search over every kind of record, and the history of a serial number."""
