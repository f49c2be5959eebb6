from levin.errors import *
from levin.methods.base import parse_method
from levin.methods.j_family import *
from levin.series import Series
from levin.table import tabulate
from levin.reading import read
from levin import catalog
