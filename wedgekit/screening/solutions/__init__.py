"""Step 2: each candidate is solved in several ways, and only its worst outcome is kept."""
