"""JSON numbers that remember their text, for the few inputs where every digit counts."""


class Written(float):
    """A float to all who do not ask for its `text`."""

    text: str


def read_number(text: str) -> float:
    """For `json.loads(parse_float=...)`."""
    if repr(value := float(text)) == text:
        return value
    number = Written(value)
    number.text = text
    return number


def as_written(value: object) -> object:
    """The text of a number that a float would alter, such as 5.00020; anything else as it is."""
    return value.text if isinstance(value, Written) else value
