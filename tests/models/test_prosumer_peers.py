import pytest

from support import business_peers
from support import prosumer_peers as peers


@pytest.mark.parametrize("tariff", peers.TARIFFS)
def test_the_bill_is_that_of_utilityrate5(tariff):
    assert peers.our_bill(tariff) == pytest.approx(peers.utilityrate5_bill(tariff), abs=0.01)


@pytest.mark.parametrize("plant", peers.PLANTS)
def test_an_off_grid_year_is_that_of_microgrids(plant):
    ours, theirs = peers.our_off_grid_year(plant), peers.microgrids_year(plant)
    assert min(theirs.values()) > 0
    assert {metric: ours[metric] for metric in theirs} == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_tax_debt_and_npv_are_those_of_singleowner(seed):
    ours, theirs = business_peers.plant_pair(seed)
    for name, value in theirs.items():
        assert ours[name] == pytest.approx(value, rel=1e-9, abs=1e-3 if name != "min_dscr" else 0), name


@pytest.mark.parametrize("netting", ["hourly", "monthly", "yearly", "none"])
@pytest.mark.parametrize("seed", range(4))
def test_demand_charges_and_netting_by_zone_are_those_of_utilityrate5(seed, netting):
    ours, theirs = business_peers.bill_pair(seed, netting)
    assert ours == pytest.approx(theirs, abs=0.01)
