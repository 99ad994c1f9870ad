"""pyswarms on one of the benchmark's problems, with the whole swarm scored in NumPy. Prints particles a second.

usage: with_pyswarms.py patch|wave SWARM ITERATIONS RUNS < rows
"""
import logging
import sys
import time

import numpy
from pyswarms.single import GlobalBestPSO

logging.disable()
columns = numpy.loadtxt(sys.stdin, unpack=True)


def patch(swarm):
    slimness, log_thickness, log_inverse_eps, target = columns
    b1, b2, b3, b4, b5 = swarm.T[:, :, None]
    fringe = b1 + b2 * numpy.exp(b3 * log_thickness) + b5 * numpy.exp(b4 * log_inverse_eps)
    return abs(target / (slimness + fringe) - 1).sum(axis=1)


def wave(swarm):
    x, y = columns
    b1, b2, b3, b4 = swarm.T[:, :, None]
    return ((b1 * numpy.exp(-b2 * x) * numpy.sin(b3 * x + b4) - y) ** 2).sum(axis=1)


loss, upper = {"patch": (patch, [1, 2000, 20, 20, 2000]), "wave": (wave, [10, 2, 20, 6.3])}[sys.argv[1]]
size, iterations, runs = map(int, sys.argv[2:])
box = (numpy.zeros(len(upper)), numpy.array(upper, dtype=float))
began = time.perf_counter()
for _ in range(runs):
    # "nearest" is its cheapest wall.
    search = GlobalBestPSO(size, len(upper), {"w": 0.7, "c1": 1.494, "c2": 1.494}, bounds=box, bh_strategy="nearest")
    search.optimize(loss, iterations, verbose=False)
print(size * iterations * runs / (time.perf_counter() - began))
