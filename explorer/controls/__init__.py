"""The controls. Each function draws its part of the page from the state, and says what a change does to the state."""
