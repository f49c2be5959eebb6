"""What a visitor takes away: numbers, a script and a report."""
