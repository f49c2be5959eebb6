"""The automatic answer: diagnose a series, try methods, and give the verdict."""
