"""The steps that both imports share: rows to `lines`, `matching`, a `plan`, and its `landing`."""
