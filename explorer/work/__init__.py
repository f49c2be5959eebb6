"""What runs away from the page: requests, the jobs that answer them, and the workers."""
