"""Choose a method that survives float64 over a whole range, then run it on a batch."""

import numpy as np

import levin

methods = [levin.Levin("t"), levin.WenigerS("t~"), levin.Drummond("t")]
study = levin.sweep(levin.catalog.log1p(), methods, "z", np.linspace(0.1, 2, 20), terms=20, precision="float64")
print(study)

z, n = np.linspace(0.1, 2, 50_000), np.arange(1, 21)
batch = levin.accelerate_many(-((-z[:, None]) ** n) / n, study.best.method)
print(f"Largest error over {len(z):,} series: {abs(batch.value - np.log1p(z)).max():.1e}")
