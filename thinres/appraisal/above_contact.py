"""Net rock above a contact, from the pay's place in the section and the depth of the top."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import ndimage, special

from thinres.arrays import Booleans, Floats
from thinres.mapping.depth import PICK_SD_MS, Depths
from thinres.mapping.error_field import ErrorField
from thinres.mapping.pay_volume import PayVolume

MOST_NODES = 20_000
"""A larger area is sampled, which is exact enough for a share of its volume."""
BIN_M = 0.5
CURVE_POINTS, CONTACTS_IN_RANGE = 40, 21


class ContactCurve(NamedTuple):
    """The expected share of an area's net rock that lies above each depth below sea level."""

    depth_m: Floats
    share_above: Floats


class Cut(NamedTuple):
    """The share of an area's net rock above a contact, and its deviations.

    ``node_shares`` is each sampled node's own. The deviations are shares too: from the depth of
    the pay, and from the contact's range.
    """

    share: float
    node_shares: Floats
    depth_sd: float
    contact_sd: float


@dataclass(frozen=True, eq=False)
class PayInDepth:
    """The pay at a sample of an area's ``nodes``.

    ``pay_m`` and ``depth_m`` are ``(nodes, samples)``: metres of pay, and how far below sea level.
    ``sd_m`` is the error of each node's depths, of which all share ``timing_sd_m``.
    """

    nodes: Booleans
    pay_m: Floats
    depth_m: Floats
    sd_m: Floats
    timing_sd_m: float
    errors: ErrorField

    @classmethod
    def of(cls, area: Booleans, pay: PayVolume, depths: Depths, shale_speed: float) -> Self | None:
        """None if no node of the area has a depth. ``shale_speed`` is metres per two-way ms."""
        found = np.flatnonzero(area & np.isfinite(depths.first_m))
        if not len(found):
            return None
        nodes = np.zeros(area.shape, bool)
        nodes.flat[np.random.default_rng(0).permutation(found)[:MOST_NODES]] = True
        shares, step_ms = pay.profile(*np.nonzero(nodes)), pay.lags_ms[1] - pay.lags_ms[0]
        pay_m = shares * pay.metres_per_ms * step_ms
        thickness = pay_m + (1 - shares) * shale_speed * step_ms
        below = thickness.cumsum(axis=1) - thickness / 2
        horizon = int(np.abs(pay.lags_ms).argmin())
        below -= below[:, [horizon]] - pay.lags_ms[horizon] * shale_speed
        field, kriging = depths.field(nodes), depths.to_horizon
        depth, sd = kriging.at(field)
        timing_sd = PICK_SD_MS * shale_speed
        errors = ErrorField(field, kriging, nodes, pay.geometry.steps_m)
        return cls(nodes, pay_m, depth[:, None] + below, np.hypot(sd, timing_sd), timing_sd, errors)

    @cached_property
    def _fine_curve(self) -> ContactCurve:
        sd = float(np.sqrt(np.average(self.sd_m**2, weights=self.pay_m.sum(axis=1))))
        edges = np.arange(self.depth_m.min() - 4 * sd, self.depth_m.max() + 4 * sd, BIN_M)
        pay, _ = np.histogram(self.depth_m, edges, weights=self.pay_m.astype(float))
        above = ndimage.gaussian_filter1d(pay, sd / BIN_M).cumsum()
        return ContactCurve(edges[1:], above / above[-1])

    @property
    def curve(self) -> ContactCurve:
        fine = self._fine_curve
        first, last = np.interp([0.001, 0.999], fine.share_above, fine.depth_m)
        depth = np.linspace(first, last, CURVE_POINTS).round(1)
        return ContactCurve(depth, np.interp(depth, *fine).round(4))

    def cut(self, contact_m: tuple[float, float], is_cut_already: bool) -> Cut:
        """At a contact that is equally likely anywhere between two depths.

        Pay that ``is_cut_already``, by an estimate that knew the contact, is not cut again. Half of
        the sand at the contact is then pay, which gives the effect of moving either.
        """
        steps = (np.arange(CONTACTS_IN_RANGE) + 0.5) / CONTACTS_IN_RANGE
        contacts = np.interp(steps, (0, 1), contact_m)
        shares = np.interp(contacts, *self._fine_curve)
        blur = np.hypot(self.sd_m, contacts.std())[:, None]
        score = (contacts.mean() - self.depth_m) / blur
        weights = self.pay_m / self.pay_m.sum()
        node_shares = (weights * special.ndtr(score)).sum(axis=1) / weights.sum(axis=1)
        per_metre = (weights * np.exp(-(score**2) / 2) / blur).sum(axis=1) / np.sqrt(2 * np.pi)
        depth_sd = np.hypot(self.errors.sum_sd(per_metre), self.timing_sd_m * per_metre.sum())
        if is_cut_already:
            return Cut(1.0, np.ones(len(weights)), 2 * depth_sd, 2 * shares.std())
        return Cut(shares.mean(), node_shares, depth_sd, shares.std())
