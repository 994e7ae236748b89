"""Step 4: the counts, lists and blocks that go with the table of checks."""
