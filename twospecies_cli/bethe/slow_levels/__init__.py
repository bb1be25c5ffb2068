"""The slowest levels of a long ring, followed from the totally asymmetric process."""
