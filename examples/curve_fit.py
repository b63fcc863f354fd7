"""The error bar of a fitted curve. It is plain numpy: run it with `python`, and with `python -m exactrand`."""

import numpy as np

np.random.seed(1)
t = 60000 + np.arange(100.0)  # modified Julian dates
y = 0.001 * (t - 60050) ** 2 + 0.1 * np.random.randn(100)

best, cov = np.polyfit(t, y, 2, cov=True)
curves = np.random.multivariate_normal(best, cov, 10000)
print(f"{np.polyval(curves.T, 60050).std():.3f}")
