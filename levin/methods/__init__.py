"""The transformations. Importing a module here puts its classes in the menu, in this order."""

# isort: off
from levin.methods import j_family, factorial, oscillating, general, classical, linear, devices  # noqa: F401
