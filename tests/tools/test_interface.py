"""What `thinres.tools` promises: its names, arguments and results, and its examples."""

import dataclasses
import doctest
import inspect
import subprocess
import sys

import numpy as np
import pytest

from thinres import tools

# Each function's arguments with their defaults, and its result's parts. Add to these; never
# change one.
PROMISED = {
    "backus_reflectivity": (
        "sand_vp_m_s, sand_density_kg_m3, shale_vp_m_s, shale_density_kg_m3, *, "
        "draw_count=2000, fraction_count=21, seed=None",
        "sand_fraction draws mean low median high from_averages",
    ),
    "coloured_inversion": (
        "traces, logs, *, phase_deg, time_ms=None, band_hz=None, window_ms=None",
        "impedance band_hz exponent operator",
    ),
    "connolly_net_pay": (
        "apparent_thickness_ms, mean_impedance, *, band_hz, velocity_m_s, wells=None, "
        "contrast=None, linear=False",
        "net_pay_m seismic_net_to_gross too_thick contrast",
    ),
    "count_transitions": (
        "facies, *, step_m=None, embedded=False",
        "codes matrix counts mean_thickness_m shares",
    ),
    "extended_elastic_impedance": (
        "vp_m_s, vs_m_s, density_kg_m3, *, chi_deg, reference=None, k=None",
        "",
    ),
    "fit_bed_law": ("thickness_m, *, resolution_m, law=None", "law parameters scores exceedance"),
    "fit_rock_distribution": (
        "vp_m_s, vs_m_s, density_kg_m3, *, porosity=None, vshale=None",
        "properties mean covariance",
    ),
    "kennett_response": ("vp_m_s, density_kg_m3, thickness_m, *, frequency_hz", ""),
    "pick_zero_crossings": (
        "impedance, top_ms, base_ms, *, band_hz, sand, time_ms=None, reach_ms=None",
        "top_ms base_ms apparent_thickness_ms mean_impedance no_crossing",
    ),
    "separability": (
        "attribute, second_attribute=None, *, is_pay",
        "linear_error quadratic_error bayes_error",
    ),
    "simulate_facies": (
        "matrix, *, step_m, gross_m, well_count=1, mean_thickness_m=None, seed=None",
        "",
    ),
    "wavelet_attributes": (
        "traces, *, frequency_range_hz, time_ms=None, centre_ms=None, length_ms=None, "
        "scale_count=6",
        "slope intercept",
    ),
    "wedge_scalar": ("apparent_thickness_ms, *, band_hz, linear=False", ""),
}


def test_only_the_promised_names_show():
    assert dir(tools) == tools.__all__ == list(PROMISED)


@pytest.mark.parametrize("name", PROMISED)
def test_arguments_and_results_are_as_promised_and_documented(name):
    function = getattr(tools, name)
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    result = signature.return_annotation
    parts = [f.name for f in dataclasses.fields(result)] if dataclasses.is_dataclass(result) else []
    assert (str(inspect.Signature(bare))[1:-1], " ".join(parts)) == PROMISED[name]
    arguments, returned = function.__doc__.split("Returns\n")
    assert [key for key in signature.parameters if key not in arguments] == []
    assert [key for key in parts if key not in returned] == []


@pytest.mark.parametrize("name", PROMISED)
def test_the_docstring_example_is_true(name):
    function = getattr(tools, name)
    example = doctest.DocTestParser().get_doctest(
        function.__doc__, {"np": np, name: function}, name, None, None
    )
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_tools_load_on_first_use_and_draw_in_no_project():
    program = (
        "import sys, thinres; assert 'numpy' not in sys.modules; thinres.tools.wedge_scalar; "
        "assert not {'thinres.project', 'matplotlib', 'segyio'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
