"""The parts of the server: who may connect, what the browser fetches, and how a session begins."""
