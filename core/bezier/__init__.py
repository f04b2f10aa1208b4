"""One segment of any degree and dimension, in batches."""
