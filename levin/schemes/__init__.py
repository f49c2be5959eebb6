"""The algorithms that fill a table. A method chooses one, and gives it the mathematics that sets the method apart."""
