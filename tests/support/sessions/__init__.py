"""Random sessions: a user who tries everything, and the checks that follow each step."""
