"""Whether two contestants drew the same thing."""

import numpy as np
from matplotlib.image import imsave

from plan import SIZE

# In sRGB levels. The renderers round colours at different steps, and one filters the terrain's.
TOLERANCE = 12
LEAST_AGREEMENT = 0.97
# A picture with less in it than this could agree with an empty one.
LEAST_COVERAGE = 0.15


def load(path):
    """Reads a contestant's bare pixels, and leaves a PNG in their place."""
    picture = np.fromfile(path, np.uint8).reshape(SIZE[1], SIZE[0], 4)[..., :3]
    imsave(path.with_suffix(".png"), np.ascontiguousarray(picture), pil_kwargs={"compress_level": 1})
    path.unlink()
    return picture.astype(np.int16)


def agreement(ours, theirs, lit):
    """Of the pixels that either drew, the share that match.

    Lit pictures come from different shading models, so there a pixel matches if both drew it.
    """
    drawn = [picture.any(axis=2) for picture in (ours, theirs)]
    either = drawn[0] | drawn[1]
    if either.mean() < LEAST_COVERAGE:
        return 0.0
    matches = drawn[0] & drawn[1] if lit else np.abs(ours - theirs).max(axis=2) <= TOLERANCE
    return float(matches[either].mean())
