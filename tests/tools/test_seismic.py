"""Inversion, picks, net pay and wavelet attributes, against closed forms and other libraries."""

import numpy as np
import pytest
import pywt
import xarray
from scipy import integrate, optimize, signal

import thinres
from thinres import InputError, tools

BAND = (5, 10, 50, 60)
TIME = np.arange(1000.0, 1800.0, 4.0)
RANGE = {"frequency_range_hz": (15, 50)}


def frozen(values):
    """An array that no tool can write to."""
    values = np.array(values)
    values.flags.writeable = False
    return values


def cube(rows):
    """Six traces on two inlines, with time in the middle."""
    lines = {"iline": [7, 8], "xline": [20, 22, 24]}
    labelled = xarray.DataArray(frozen(rows).reshape(2, 3, -1), lines | {"twt": TIME})
    east = (("iline", "xline"), np.arange(6.0).reshape(2, 3))
    return labelled.assign_coords(cdp_x=east).transpose("xline", "twt", "iline")


def filtered(logs, gain):
    """Logs sampled every 0.5 ms, through a filter, every 4 ms."""
    frequency = np.fft.rfftfreq(logs.shape[-1], 0.0005)
    return np.fft.irfft(np.fft.rfft(logs) * gain(frequency))[..., ::8]


def pass_band(frequency):
    return np.interp(frequency, BAND, [0, 1, 1, 0])


def bed(time_ms, thickness_ms):
    """A bed of unit contrast about 1400 ms through the band, by its Fourier integral."""
    frequency = np.linspace(BAND[0], BAND[3], 551)
    spectrum = pass_band(frequency) * thickness_ms / 1000 * np.sinc(frequency * thickness_ms / 1000)
    waves = np.cos(2 * np.pi * np.multiply.outer(time_ms - 1400, frequency) / 1000)
    return 2 * np.trapezoid(spectrum * waves, frequency)


def crossing_ms(thickness_ms):
    """How far the bed's zero crossings are from its middle."""
    return optimize.brentq(lambda lag: bed(1400 + lag, thickness_ms), 0, thickness_ms / 2 + 9)


@pytest.fixture(scope="module")
def earth():
    """Six logs of ln impedance, and the same as the inversion takes them."""
    steps = np.random.default_rng(0).standard_normal((6, 8 * len(TIME)))
    logs = signal.lfilter([0.02], [1, -0.97], steps)
    time = frozen(TIME[0] + 0.5 * np.arange(logs.shape[1]))
    return logs, [(time, frozen(6e6 * np.exp(log))) for log in logs]


def stack(logs, phase_deg=0):
    def gain(frequency):
        wavelet = np.interp(frequency, (2, 6, 60, 90), [0, 900, 600, 0])
        return 1j * frequency * wavelet * np.exp(1j * np.radians(phase_deg))

    return filtered(logs, gain)


@pytest.mark.parametrize("phase_deg", [0, 180, 50])
def test_inversion_returns_the_band_limited_log(earth, phase_deg):
    logs, wells = earth
    found = tools.coloured_inversion(
        stack(logs, phase_deg), wells, time_ms=TIME, phase_deg=phase_deg, band_hz=BAND
    )
    expected = filtered(logs, pass_band)[:, 30:-30]
    assert np.std(found.impedance[:, 30:-30] - expected) < 0.2 * expected.std()
    assert found.exponent == pytest.approx(-0.75, abs=0.15)
    convolved = signal.convolve(stack(logs, phase_deg)[0], found.operator, "same")
    assert found.impedance[0] == pytest.approx(convolved, abs=1e-5)


def test_inversion_keeps_labels_and_marks_damaged_traces(earth):
    traces = stack(earth[0])
    traces[1, 50], traces[2, 9], traces[3], traces[4] = np.nan, 1e30, 0, -999.25
    plain = tools.coloured_inversion(traces, earth[1], time_ms=TIME, phase_deg=0)
    labelled = tools.coloured_inversion(cube(traces), earth[1], phase_deg=0)
    xarray.testing.assert_allclose(labelled.impedance, cube(plain.impedance), atol=1e-6)
    assert np.isnan(plain.impedance).mean(axis=1).tolist() == [0, 1, 1, 0, 1, 0]
    assert not plain.impedance[3].any()
    assert labelled.operator.lag_ms.mean() == 0
    assert 2 < plain.band_hz[1] < 15 and 60 < plain.band_hz[3] < 90


def test_the_window_chooses_the_spectrum(earth):
    traces = stack(earth[0])
    louder_below = np.where(TIME > 1560, 5, 1) * traces
    given = {"time_ms": TIME, "phase_deg": 0, "window_ms": (1000, 1550)}
    one, other = (tools.coloured_inversion(t, earth[1], **given) for t in (traces, louder_below))
    assert one.operator == pytest.approx(other.operator)


def test_clipping_is_warned_of(earth):
    traces = stack(earth[0])
    with pytest.warns(UserWarning, match="clipped"):
        tools.coloured_inversion(
            cube(traces.clip(-traces.std(), traces.std())), earth[1], phase_deg=0
        )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda t, z: {"logs": (t, z)}, "a pair for each well"),
        (lambda t, z: {"logs": [(t / 1000, z)]}, "two-way times in ms"),
        (lambda t, z: {"logs": [(t[::-1], z)]}, "rising times"),
        (lambda t, z: {"logs": [(t, np.log(z))]}, "m/s times kg/m3"),
        (lambda t, z: {"logs": [(t, z[1:])]}, "do not match"),
        (lambda t, z: {"logs": [(t, 6e6)]}, "constant"),
        (lambda t, z: {"window_ms": (1.0, 1.8)}, "window_ms"),
        (lambda t, z: {"band_hz": (5, 10, 100, 130)}, "above 125 Hz"),
        (lambda t, z: {"band_hz": (5, 30.2, 30.2, 60)}, "further apart"),
        (lambda t, z: {"band_hz": (0.005, 0.01, 0.05, 0.06)}, "in Hz"),
        (lambda t, z: {"phase_deg": np.nan}, "phase_deg"),
        (lambda t, z: {"traces": np.zeros(len(TIME))}, "Every trace is zero"),
        (lambda t, z: {"traces": np.ones(20), "time_ms": TIME[:20]}, "200 ms"),
    ],
)
def test_bad_input_to_the_inversion_is_refused(earth, change, words):
    given = {"traces": stack(earth[0]), "logs": earth[1], "time_ms": TIME, "phase_deg": 0}
    with pytest.raises(InputError, match=words):
        tools.coloured_inversion(**given | change(*earth[1][0]))


def pick(impedance, top_ms=1390, base_ms=1410, **changes):
    given = {"band_hz": BAND, "sand": "negative"} | changes
    return tools.pick_zero_crossings(impedance, top_ms, base_ms, **given)


@pytest.mark.parametrize("interval_ms", [1.0, 3.0, 4.0])
@pytest.mark.parametrize(("sand", "sign"), [("negative", -1), ("positive", 1)])
def test_picks_on_a_sine_are_its_roots(interval_ms, sand, sign):
    time = np.arange(1000, 1800, interval_ms)
    trace = sign * np.sin(2 * np.pi * (time - 1387.3) / 36)
    picks = pick(frozen([trace, trace]), [1391, 1385], [1402, 1445], time_ms=time, sand=sand)
    assert picks.top_ms == pytest.approx(1387.3, abs=0.03)
    assert picks.apparent_thickness_ms == pytest.approx([18, 54], abs=0.05)
    assert picks.mean_impedance == pytest.approx(sign * 2 / np.pi * np.array([1, 1 / 3]), rel=0.015)
    assert not picks.no_crossing.any()


def test_doubtful_picks_are_flagged_and_impossible_ones_are_nan():
    traces = np.tile(-bed(TIME, 20), (7, 1))
    traces[1], traces[2, 100], traces[6] = 0, np.nan, -1
    top = [1390, 1390, 1390, np.nan, 1420, 900, 1390]
    picks = pick(traces, top, time_ms=TIME)
    assert np.isnan(picks.mean_impedance).tolist() == [0, 1, 1, 1, 1, 1, 0]
    assert picks.no_crossing.tolist() == [0, 0, 0, 0, 0, 0, 1]
    assert (picks.top_ms[6], picks.base_ms[6]) == (1390, 1410)
    assert pick(traces[0], 1395, time_ms=TIME, reach_ms=2).top_ms == 1395


def test_the_wrong_sign_of_sand_is_warned_of():
    with pytest.warns(UserWarning, match="not positive"):
        pick(-bed(TIME, 20), time_ms=TIME, sand="positive")


def test_horizons_meet_traces_by_their_labels():
    shifts = np.arange(6) * 30.0
    impedance = cube([-bed(TIME - shift, 20) for shift in shifts])
    top = xarray.DataArray(1390 + shifts.reshape(2, 3), {"iline": [7, 8], "xline": [20, 22, 24]})
    partial = top.sel(iline=[8, 7], xline=[24, 20])
    picks = pick(impedance, partial, top + 20)
    expected = top.where(top.xline != 22).T.assign_coords(cdp_x=impedance.cdp_x)
    xarray.testing.assert_allclose(picks.top_ms, expected + 10 - crossing_ms(20), atol=0.1, rtol=0)
    section = pick(impedance.sel(iline=8), partial, top + 20)
    xarray.testing.assert_identical(section.base_ms, picks.base_ms.sel(iline=8))
    assert picks.top_ms.units == "ms"


@pytest.mark.parametrize(
    "relabel",
    [
        lambda data: (data.rename(twt="anything"), None),
        lambda data: (data.rename(xline="a", iline="b", twt="TWT"), None),
        lambda data: (data.assign_coords(twt=TIME.astype("timedelta64[ms]")), None),
        lambda data: (data.drop_vars("twt"), TIME),
        lambda data: (data.rename(twt="a", iline="b"), xarray.DataArray(TIME, dims="a")),
        lambda data: (data.chunk(), None),
        lambda data: (np.ma.masked_invalid(data.transpose(..., "twt")), TIME.tolist()),
    ],
)
def test_time_is_found_however_it_is_given(relabel):
    impedance, time = relabel(cube([-bed(TIME, 20)] * 6))
    assert np.asarray(pick(impedance, time_ms=time).top_ms) == pytest.approx(
        1400 - crossing_ms(20), abs=0.1
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: {"impedance": data.assign_coords(twt=TIME / 1000)}, "steps by 0.004"),
        (lambda data: {"impedance": data.assign_coords(twt=TIME * 1000)}, "steps by 4000"),
        (lambda data: {"impedance": data.assign_coords(twt=("twt", TIME, {"units": "m"}))}, "ms"),
        (lambda data: {"impedance": data.drop_isel(twt=9)}, "even steps"),
        (lambda data: {"impedance": data.sortby("twt", ascending=False)}, "even steps"),
        (lambda data: {"impedance": data.rename(twt="depth")}, "needs one named"),
        (lambda data: {"impedance": data.isel(twt=0)}, "needs one named"),
        (lambda data: {"impedance": data.to_numpy()}, "Give time_ms"),
        (lambda data: {"impedance": data.to_numpy(), "time_ms": TIME}, "plain array's last"),
        (lambda data: {"impedance": data + 6e6}, "never negative"),
        (lambda data: {"impedance": data * 1j}, "real numbers"),
        (lambda data: {"impedance": [[1, 2], [3]]}, "rows of one length"),
        (lambda data: {"top_ms": 1.39, "base_ms": 1.41}, "two-way ms"),
        (lambda data: {"time_ms": TIME - 1000, "top_ms": 0.39, "base_ms": 0.41}, "two-way ms"),
        (lambda data: {"top_ms": 1420}, "top above the base"),
        (lambda data: {"top_ms": [1390, 1390]}, "one for each trace"),
        (lambda data: {"top_ms": xarray.DataArray([1390.0] * 2, dims="il")}, "traces' dimensions"),
        (lambda data: {"top_ms": data.isel(twt=0, iline=0) + 1390}, "on iline 7, unlike"),
        (lambda data: {"impedance": data.to_dataset(name="stack")}, "Choose from stack"),
        (lambda data: {"top_ms": pick(data)}, "Choose from top_ms"),
        (lambda data: {"sand": "soft"}, "negative"),
        (lambda data: {"band_hz": (10, 50)}, "four rising"),
    ],
)
def test_bad_input_to_the_picks_is_refused(change, words):
    impedance = cube([-bed(TIME, 20)] * 6)
    with pytest.raises(InputError, match=words):
        pick(**{"impedance": impedance} | change(impedance))


@pytest.mark.parametrize("true_ms", [6, 14, 25, 40])
def test_the_scalar_is_that_of_a_wedge_in_closed_form(true_ms):
    half = crossing_ms(true_ms)
    mean = integrate.quad(bed, 1400, 1400 + half, args=(true_ms,))[0] / half
    expected = true_ms / (2 * half) / mean
    assert tools.wedge_scalar(2 * half, band_hz=BAND) == pytest.approx(expected, rel=0.02)


def test_the_linear_scalar_is_proportional_and_no_thickness_has_none():
    thickness = xarray.DataArray([15, 30, 0, np.nan], {"trace": [1, 2, 3, 4]})
    scalar = tools.wedge_scalar(thickness, band_hz=BAND, linear=True)
    xarray.testing.assert_allclose(scalar / scalar[0].item(), thickness.where(thickness > 0) / 15)
    with pytest.raises(InputError, match="two-way ms"):
        tools.wedge_scalar([0.015, 0.03], band_hz=BAND)


@pytest.mark.parametrize(("sand", "contrast"), [("negative", -0.2), ("positive", 700.0)])
def test_picks_and_net_pay_recover_a_wedge(sand, contrast):
    true_ms = np.array([4, 8, 14, 20, 30, 40])
    impedance = cube([0.5 * contrast * bed(TIME, each) for each in true_ms])
    half = xarray.DataArray(true_ms.reshape(2, 3) / 2, dims=("iline", "xline"))
    picks = pick(impedance, 1400 - half, 1400 + half, sand=sand)
    maps = picks.apparent_thickness_ms, picks.mean_impedance.T
    given = {"band_hz": BAND, "velocity_m_s": 3000}
    pay = tools.connolly_net_pay(*maps, contrast=contrast, **given)
    assert pay.net_pay_m.T.to_numpy().ravel() == pytest.approx(0.5 * 1.5 * true_ms, rel=0.05)
    assert pay.net_pay_m.cdp_x.equals(impedance.cdp_x)
    wells = [(*(each.sel(iline=8, xline=22) for each in maps), 0.5 * 1.5 * 30)]
    tied = tools.connolly_net_pay(*maps, wells=wells, **given)
    assert tied.contrast == pytest.approx(contrast, rel=0.02)
    product = thinres.net_pay_from_maps(*maps, wells=wells, sand=sand, quiet=True, **given)
    xarray.testing.assert_allclose(tied.net_pay_m, product.net_pay)


def net_pay(**changes):
    given = {"apparent_thickness_ms": [18, 25], "mean_impedance": [-0.05, -0.1], "contrast": -0.3}
    return tools.connolly_net_pay(**given | {"band_hz": BAND, "velocity_m_s": 3000} | changes)


def test_net_pay_flags_what_it_cannot_measure():
    with pytest.warns(UserWarning) as caught:
        pay = net_pay(
            apparent_thickness_ms=[20, 20, 20, -3, 150, 20],
            mean_impedance=[-0.1, 0.1, np.nan, -0.1, -0.01, -5],
        )
    assert pay.net_pay_m[[1, 2, 3, 5]] == pytest.approx([0, np.nan, np.nan, 30], nan_ok=True)
    assert pay.too_thick.tolist() == [0, 0, 0, 0, 1, 0]
    assert any("held to one" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"apparent_thickness_ms": [0.018, 0.025]}, "two-way"),
        ({"velocity_m_s": 3.0}, "m/s"),
        ({"velocity_m_s": 9800}, "m/s"),
        ({"contrast": 0.3}, "negative in both"),
        ({"contrast": None, "wells": [(0.025, -0.1, 9)]}, "two-way ms"),
        ({"contrast": 0}, "zero"),
        ({"contrast": None}, "either wells or contrast"),
        ({"wells": [(25, -0.1, 10)]}, "either wells or contrast"),
        ({"contrast": None, "wells": [(25, -0.1, 0)]}, "No well has pay"),
        ({"contrast": None, "wells": [(25, np.nan, 9)]}, "no NaN"),
        ({"mean_impedance": [[-0.1, -0.1]] * 2}, "do not match"),
        ({"band_hz": (0, 0.1, 50, 60)}, "low cut"),
    ],
)
def test_bad_input_to_net_pay_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        net_pay(**changes)


def by_pywavelets(trace, window):
    scales_ms = 1000 * pywt.central_frequency("cgau4") / np.geomspace(50, 15, 6)
    modulus = np.abs(pywt.cwt(trace, scales_ms / 4, "cgau4")[0][:, window])
    octaves = np.log2(scales_ms) - np.log2(scales_ms).mean()
    return np.polyfit(octaves, np.log2(4 * modulus.var(axis=1)), 1)


def test_wavelet_attributes_match_pywavelets(earth):
    traces = stack(earth[0])
    whole = tools.wavelet_attributes(traces[0], time_ms=TIME, **RANGE)
    assert [whole.slope, whole.intercept] == pytest.approx(
        by_pywavelets(traces[0], slice(None)), abs=1e-3
    )
    centre = xarray.DataArray([[1400, 1041, 1700], [1030, np.nan, 1400]], dims=("iline", "xline"))
    traces[5] = 0
    found = tools.wavelet_attributes(cube(traces), centre_ms=centre, length_ms=80, **RANGE)
    rows = np.column_stack([each.T.to_numpy().ravel() for each in (found.slope, found.intercept)])
    expected = [by_pywavelets(traces[n], slice(s, s + 21)) for n, s in enumerate([90, 0, 165])]
    assert rows[:3] == pytest.approx(np.array(expected), abs=1e-3)
    assert np.isnan(rows[3:]).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"frequency_range_hz": BAND}, "two frequencies"),
        ({"frequency_range_hz": (15, 200)}, "125 Hz"),
        ({"frequency_range_hz": (0.015, 0.05)}, "1 Hz"),
        ({"centre_ms": 1400}, "both"),
        ({"centre_ms": 1.4, "length_ms": 80}, "two-way ms"),
        ({"centre_ms": 1400, "length_ms": 0.08}, "three samples"),
        ({"traces": np.ones(3000), "time_ms": np.arange(3000)}, "shorter"),
    ],
)
def test_bad_input_to_the_wavelet_attributes_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        tools.wavelet_attributes(**{"traces": bed(TIME, 9), "time_ms": TIME} | RANGE | changes)
