"""The curve maths. Needs numpy alone; the names exported here are the public ones."""
