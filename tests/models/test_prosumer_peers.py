import pytest

from support import prosumer_peers as peers


@pytest.mark.parametrize("tariff", peers.TARIFFS)
def test_the_bill_is_that_of_utilityrate5(tariff):
    assert peers.our_bill(tariff) == pytest.approx(peers.utilityrate5_bill(tariff), abs=0.01)


@pytest.mark.parametrize("plant", peers.PLANTS)
def test_an_off_grid_year_is_that_of_microgrids(plant):
    ours, theirs = peers.our_off_grid_year(plant), peers.microgrids_year(plant)
    assert min(theirs.values()) > 0
    assert {metric: ours[metric] for metric in theirs} == pytest.approx(theirs, rel=1e-9)
