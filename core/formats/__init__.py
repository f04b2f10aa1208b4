"""One file a format: text in, arrays out, and back."""
