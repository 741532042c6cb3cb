"""Prints POT's exact 2-Wasserstein distance for each pair in a JSON file, with every voxel a point."""
import json
import sys

import numpy as np
import ot

distances = []
for pair in json.load(open(sys.argv[1])):
    a, b = (np.reshape(pair[role], pair["size"], order="F") for role in ("template", "reference"))
    costs = ot.dist(np.argwhere(a > 0) * pair["spacing"], np.argwhere(b > 0) * pair["spacing"])
    distances.append(float(ot.emd2(a[a > 0] / a.sum(), b[b > 0] / b.sum(), costs, numItermax=10**8)) ** 0.5)
print(json.dumps(distances))
