"""The audit trail in sentences, and each record's share of it."""
