"""The benchmark's areas. A module here that has ``tables()`` is one, and is found by itself."""
