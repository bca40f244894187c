RESERVED = {"manager": "interval-revise post:interval-revise"}
