import numpy as np

from support.measured_plant import compare


def test_a_size_fitted_on_one_year_predicts_the_next(samples):
    hours, size_kw = compare(samples / "measured")
    assert 3 < size_kw < 4  # The plant's highest reading is 3.37 kW.
    assert abs(hours["modelled"].sum() / hours["measured"].sum() - 1) < 0.05
    assert np.corrcoef(hours["modelled"], hours["measured"])[0, 1] > 0.93
