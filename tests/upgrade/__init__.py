"""What the release stored and offered still works. `release.tar.xz` was made by its own code:

    python -m tests.upgrade.make_fixture

The plant in it is simulated, and its keys and token serve no other site.
"""
