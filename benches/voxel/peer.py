"""Times scikit-image's marching cubes on a cube of raw float32. Prints the seconds and the triangles."""

import sys
import time

import numpy
from skimage.measure import marching_cubes

side = int(sys.argv[2])
volume = numpy.fromfile(sys.argv[1], numpy.float32).reshape(side, side, side)
marching_cubes(volume, 0.0)
started = time.perf_counter()
triangles = marching_cubes(volume, 0.0)[1]
print(time.perf_counter() - started, len(triangles))
