"""The JSON records of OpenHTF test stations, and what each says of its unit."""
