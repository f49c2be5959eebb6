"""What the theory of Levin-type transformations predicts."""
