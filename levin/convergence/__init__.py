"""What the terms of a series do in the end, found by probing them far out or by fitting the end of a list."""
