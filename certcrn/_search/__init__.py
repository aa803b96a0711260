"""The search for witnesses and proofs. None of it is trusted: the checker replays what it finds."""
