"""Tensor-product surfaces, built on the curve code."""
