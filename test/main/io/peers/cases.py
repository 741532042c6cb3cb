"""Collects what a peer expects MongeReg to read, and prints it as JSON."""
import json
import os
import sys

import numpy as np

folder = sys.argv[1]
cases = []
random = np.random.default_rng(1)


def at(*names):
    path = os.path.join(folder, *names)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    return path


def reads(path, values, channels=False, tolerance=0, options=None, **geometry):
    """`values` is indexed [z, y, x], with a last axis for the channels if there are any."""
    values = np.moveaxis(values, -1, 0) if channels else np.asarray(values)[None]
    file = at('expected', str(len(cases)))
    np.ascontiguousarray(values, dtype='<f4').tofile(file)
    add(path, options, size=values.shape[:0:-1], values=file, tolerance=tolerance, **geometry)


def refuses(path, pattern, options=None):
    add(path, options, refusal=pattern)


def add(path, options, **expected):
    name = f'{os.path.basename(path)} {options or ""}'.strip()
    cases.append(dict(name=name, path=path, options=options or {}, **expected))


def finish():
    json.dump(cases, sys.stdout, default=lambda value: np.asarray(value).tolist())
