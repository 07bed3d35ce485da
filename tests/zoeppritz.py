"""The exact reflection coefficient, against which the approximations are tested."""

import numpy as np


def zoeppritz_pp(upper, lower, angle_deg):
    """The exact P-to-P reflection coefficient between two solids (Aki and Richards, 1980).

    It is real below the critical angle. Beyond it, the phase is that of positive frequencies
    with NumPy's transform signs.
    """
    (vp1, vs1, density1), (vp2, vs2, density2) = upper, lower
    slowness2 = (np.sin(np.radians(angle_deg)) / vp1) ** 2
    p1, s1, p2, s2 = (
        np.conj(np.sqrt(1 / np.square(velocity) - slowness2 + 0j))
        for velocity in (vp1, vs1, vp2, vs2)
    )
    d = 2 * (density2 * vs2**2 - density1 * vs1**2)
    a = density2 - density1 - d * slowness2
    b = density2 - d * slowness2
    c = density1 + d * slowness2
    f = b * s1 + c * s2
    h = a - d * p2 * s1
    numerator = (b * p1 - c * p2) * f - (a + d * p1 * s2) * h * slowness2
    return numerator / ((b * p1 + c * p2) * f + (a - d * p1 * s2) * h * slowness2)
