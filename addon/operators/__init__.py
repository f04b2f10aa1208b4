"""Operators, one file a family. Each gathers arguments, calls a job and reports."""
