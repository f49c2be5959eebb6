"""What the visitor sees. A view asks for jobs and draws their results, and computes nothing."""
