"""Runs scripts in real Blender with a window, for the manual's pictures and for tests.

`launch` runs outside Blender; the other modules run inside it.
"""
