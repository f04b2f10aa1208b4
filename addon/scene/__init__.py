"""The jobs, and the only code that reads or writes Blender data."""
