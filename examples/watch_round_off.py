"""Round-off eats a logarithmic series in float64, and the stability index Γ says when."""

import math

import levin

table = levin.tabulate(levin.catalog.zeta(s=2), levin.Levin("u"), terms=26, precision="float64")
print("terms  error    index    floor")
for entry in table.path()[1::2]:
    print(f"{entry.terms_used:5}  {abs(entry.value - math.pi**2 / 6):.1e}  {entry.stability:.1e}  {entry.roundoff:.1e}")
