"""The identities that tie the algorithms together, as reports for users."""
