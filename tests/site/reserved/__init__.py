"""A module for each topic's share of the tests that walk every route. Each may define:

- `RESERVED`: routes by the roles that may use them, as in test_roles.py;
- `PUBLIC`: the routes that need no login;
- `furnish(records, code)`: adds a record for each first word of a route that takes an id;
- `WORDS`: values for the routes' other arguments.
"""

from core.topics import topics_of

TOPICS = topics_of(__name__)
